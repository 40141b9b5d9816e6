//go:build !linux

package huge

// advise does nothing, as this system has no huge pages to ask for.
func advise([]byte) {}
