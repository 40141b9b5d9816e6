package store

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// Open names a store: a file, a postgres:// URL, or libpq's "host=… dbname=…". It touches
// nothing until it is used. No error repeats a location that may hold a password.
func Open(location string) (*Store, error) {
	if location != "" && !strings.ContainsAny(location, "=:") { // which spares compiling the patterns
		return openSQLite(location)
	}
	// A string of libpq's settings begins with any one, and has one of those that say where to connect.
	anySetting := regexp.MustCompile(`^\s*\w+\s*=`)
	serverSetting := regexp.MustCompile(`(^|\s)(host|hostaddr|port|dbname|user|service|password|sslmode)\s*=`)
	// otherDialect matches what other drivers take, and URLs with a slash missing.
	otherDialect := regexp.MustCompile(`(?i)://|^\s*postgres(ql)?:|password\s*=|^\s*(host|server|database|dbname)\s*=`)
	switch {
	case isPostgresURL(location):
		return openPostgres(location)
	case anySetting.MatchString(location) && serverSetting.MatchString(location):
		return openSettings(location)
	case location == "", otherDialect.MatchString(location) && !isFile(location):
		return nil, errors.New(`a store is a file, a URL that begins with postgres://, or settings such as "host=db dbname=registry"`)
	}
	return openSQLite(location)
}

func isPostgresURL(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// openSettings opens what reads as libpq's settings. A file of that very name may hold
// someone's records, so it is never passed over in silence.
func openSettings(location string) (*Store, error) {
	switch {
	case !isFile(location):
		return openPostgres(location)
	case strings.Count(location, "=") == 1: // a name such as user=ann.c2d
		return openSQLite(location)
	}
	return nil, errors.New("the store's name is both PostgreSQL's settings and a file in this folder; " +
		"put ./ before it to open the file, or rename the file to reach the server")
}

// physicalPath makes a path absolute as the system reads it. filepath.Abs does not: it drops
// "link/.." as text, though that leads to the parent of the link's target.
func physicalPath(path string) (string, error) {
	if runtime.GOOS == "windows" { // which itself reads ".." as text
		return filepath.Abs(path)
	}
	if filepath.IsAbs(path) {
		return path, nil
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	return here + string(filepath.Separator) + path, err
}
