package store_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func wantMessage(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestAPathMeansWhatItDoesToTheSystem(t *testing.T) {
	top := t.TempDir()
	must(0, os.MkdirAll(filepath.Join(top, "real", "work"), 0o777))
	if err := os.Symlink(filepath.Join(top, "real", "work"), filepath.Join(top, "link")); err != nil || runtime.GOOS == "windows" {
		t.Skip("the system has no links that .. follows")
	}
	direct := teststore.Open(t, filepath.Join(top, "real", "s.c2d"))
	t.Chdir(filepath.Join(top, "link"))
	for i, path := range []string{"../s.c2d", top + "/link/../s.c2d", "../../link/../s.c2d"} {
		xml := fmt.Sprintf("<a>%d</a>", i)
		teststore.Commit(t, teststore.Open(t, path), xml)
		if got := teststore.Latest(teststore.Load(t, direct)); got != xml {
			t.Errorf("%s is another store", path)
		}
	}
}

func TestSettingsNeverBecomeAFile(t *testing.T) {
	nowhere := "host=" + t.TempDir() // a socket in an empty folder
	t.Chdir(t.TempDir())
	for _, location := range []string{
		nowhere, nowhere + " dbname=x", " search_path=s " + nowhere, "dbname = x " + nowhere + " password='open sesame'",
		nowhere + " password=open sesame", "Host=db;Password=sesame", "Server=db;Database=x", "postgres:ann:sesame@db",
	} {
		store, err := c2d.Open(location)
		if err == nil {
			_, err = store.Commit(t.Context(), "d", []byte("<a/>"), c2d.CommitOptions{})
			store.Close()
		}
		if err == nil || strings.Contains(err.Error(), "sesame") || len(must(os.ReadDir("."))) > 0 {
			t.Errorf("%q gave %v, and the files %v", location, err, must(os.ReadDir(".")))
		}
	}
}

func TestAFileNamedLikeSettingsIsNotPassedOver(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"year=2026.c2d", "./user=ann.c2d", "./host=db dbname=x"} {
		teststore.Commit(t, teststore.Open(t, name), "<a/>")
	}
	teststore.Load(t, teststore.Open(t, "user=ann.c2d"))
	_, err := c2d.Open("host=db dbname=x")
	wantMessage(t, err, "put ./ before it")
}

func TestABadParameterIsNamed(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "root.crt")
	for parameter, want := range map[string]string{
		"sslmode=verify-full&sslrootcert=" + missing: missing,
		"sslmode=sometimes":                          "sslmode is invalid",
		"gssencmode=require":                         "does not support gssencmode=require",
		"sslcrl=revoked.pem":                         "does not support sslcrl",
		"keepalives_idle=soon":                       "got keepalives_idle=soon",
		"hostaddr=db":                                "want a numeric address",
		"hostaddr=127.0.0.1,127.0.0.1":               "one for each of 1 hosts",
		"ssl_min_protocol_version=SSLv3":             "TLSv1.3",
	} {
		_, err := c2d.Open("postgres://ann:sesame@localhost/db?" + parameter)
		wantMessage(t, err, want)
		if strings.Contains(fmt.Sprint(err), "sesame") {
			t.Errorf("%v shows the password", err)
		}
	}
}
