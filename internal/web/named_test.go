package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/teststore"
)

func TestANamedChangeIsOneLineThatAClickUnfolds(t *testing.T) {
	store := teststore.New(t)
	s := site{t, New(Options{Store: store}), store}
	old := "<r>" + strings.Repeat(`<part unit="&lt;b>gr"/>`, 5) + "<code>\nif\nx\nthen\n</code></r>"
	s.commit("d", old, strings.NewReplacer("gr", "g", "\nx\n", "\n&lt;b>y\n").Replace(old))
	const summary = `@unit "<b>gr" → "<b>g" on 5 part`
	for address, unfolded := range map[string]bool{"/timeline?doc=d": false, "/diff?doc=d": false, "/diff?doc=d&group=1": true} {
		body := s.want(http.StatusOK, address, summary)
		if strings.Contains(body, "]/@unit") != unfolded || strings.Contains(body, "<b>") {
			t.Errorf("%s: want the edits listed: %v, and no text as markup, in %s", address, unfolded, plainText(body))
		}
	}
	s.want(http.StatusOK, "/diff?doc=d", "group=1", "if - x + <b>y then")
}
