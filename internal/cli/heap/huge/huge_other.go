//go:build !linux

package huge

// Prefer reports that this system has no huge pages to ask for.
func Prefer([]byte) bool { return false }
