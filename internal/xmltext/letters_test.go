package xmltext

import "testing"

func TestCommonLettersAreAllowed(t *testing.T) {
	accepted := 0
	for pair := range 1 << 16 {
		for _, third := range []byte{'<', 0x80, 0xBF, 0xC0} {
			text := string([]byte{byte(pair >> 8), byte(pair), third})
			letters := text[:commonLetters(text)]
			if _, err := CheckChars(letters); err != nil {
				t.Fatalf("%q passes, but %v", letters, err)
			}
			accepted += len(letters)
		}
	}
	if accepted == 0 {
		t.Error("nothing passes")
	}
}
