package evoxml_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
)

// complaints returns what xmllint has against some files, as XML and by a form's schema.
func complaints(t *testing.T, form evoxml.Form, files ...string) string {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip(err)
	}
	args, dir := []string{"--noout", "--nonet", "--relaxng", "../docs/evoxml-" + form.String() + ".rng"}, t.TempDir()
	for i, file := range files {
		args = append(args, filepath.Join(dir, fmt.Sprint(i)))
		must(0, os.WriteFile(args[len(args)-1], []byte(file), 0o600))
	}
	out, err := exec.Command("xmllint", args...).CombinedOutput()
	if err == nil && strings.Count(string(out), "\n") == strings.Count(string(out), " validates\n") {
		return ""
	}
	return fmt.Sprint(err, ": ", string(out))
}

func TestExportsValidate(t *testing.T) {
	histories := []*evograph.Graph{diabetes(t), commitAll(t, exactFiles(t)...)}
	histories = append(histories, commitAll(t, []byte(`<?xml version="1.1"?><a k="&#1;">&#2;</a>`),
		[]byte(`<!DOCTYPE a [%unread;<!ENTITY e "v">]><a>&e;</a>`)))
	for seed := range uint64(40) {
		histories = append(histories, (*evograph.Graph)(randomhistory.Build(t, seed, 25, nil)))
	}
	for seed := range uint64(10) {
		histories = append(histories, randomCollection(t, seed, 16))
	}
	for _, form := range forms {
		var files []string
		for _, g := range histories {
			files = append(files, export(t, g, form))
		}
		if got := complaints(t, form, files...); got != "" {
			t.Errorf("the %s form: %.2000s", form, got)
		}
	}
}

func TestWrongFilesDoNotValidate(t *testing.T) {
	for i, form := range forms {
		file, other := export(t, diabetes(t), form), forms[1-i]
		wrong := []string{export(t, diabetes(t), other)}
		for old, new := range map[string]string{
			`evo:version="1"`: `evo:version="3"`, ` evo:id="3"`: "", `evo:ref="6"`: `evo:ref="six"`, ` evo:tt="1"`: "",
			`evo:ts="1"`: `evo:tz="1"`, "<evo:record ": "<evo:note ",
		} {
			wrong = append(wrong, strings.Replace(file, old, new, 1))
		}
		if form == evoxml.Compact {
			wrong = append(wrong, strings.Replace(wrong[0], `"paper"`, `"compact"`, 1))
		}
		for _, file := range wrong {
			if !strings.Contains(complaints(t, form, file), "fails to validate") {
				t.Errorf("the schema of the %s form takes\n%s", form, file)
			}
		}
	}
}
