package cli

import "testing"

func TestTheDemoPrintsNoPassword(t *testing.T) {
	for location, want := range map[string]string{
		"my demo.c2d": "my demo.c2d",
		"postgres://curator:secret@localhost:5432/registry":                     "postgres://curator@localhost:5432/registry",
		"host=localhost port=5432 dbname=registry user=curator password=secret": "postgres://curator@localhost:5432/registry",
	} {
		got, err := withoutPassword(location)
		if err != nil || got != want {
			t.Errorf("%s: got %q and %v, want %q", location, got, err, want)
		}
	}
}
