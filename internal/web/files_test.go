package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

const bolt = `<part id="b2"><name>bolt</name></part>`

func TestACollectionsPages(t *testing.T) {
	store := teststore.New(t)
	s := site{t, New(Options{Store: store}), store}
	teststore.CommitFolder(t, store,
		teststore.Files{"north.xml": "<shelf>" + bolt + "</shelf>", "<b>south.xml": "<shelf/>", "gone.xml": "<box/>"},
		teststore.Files{"north.xml": "<shelf/>", "<b>south.xml": "<shelf>" + bolt + "</shelf>"})
	s.want(http.StatusOK, "/", "2 files")
	s.want(http.StatusOK, "/files?doc=d&at=0", "3 files at instant 0", "gone.xml")
	if body := s.want(http.StatusOK, "/files?doc=d&q=NORTH", "north.xml"); strings.Contains(body, "south") {
		t.Error("a search lists a file that does not match")
	}
	s.want(http.StatusOK, "/diff?doc=d", "<b>south.xml:/shelf/part", "from north.xml:/shelf/part", "remove gone.xml")
	s.want(http.StatusOK, "/timeline?doc=d/north.xml", "The records that touched this file", "move")
	s.want(http.StatusOK, "/download?doc=d/gone.xml&at=0", "<box/>")
	s.want(http.StatusNotFound, "/download?doc=d/gone.xml", "No such file")
	s.want(http.StatusBadRequest, "/download?doc=d", "is a collection")
	for address, body := range s.crawl() {
		if strings.Contains(body, "<b>south") && !strings.HasPrefix(address, "/graph.dot") {
			t.Errorf("%s has a file's name as markup", address)
		}
	}
}

func TestAWorkTreesPages(t *testing.T) {
	r := testgit.New(t)
	r.Write("private.xml", "<private/>")
	r.Write("shown/data/a.xml", "<a>1</a>")
	r.Commit("first", "Begin")
	r.Git("checkout", "-q", "-b", "side")
	r.Write("shown/data/a.xml", "<a>2</a>")
	r.Commit("contributor", "Correct")
	r.Git("checkout", "-q", "main")
	r.Merge("maintainer", "side")
	tree := must(c2d.OpenWorkTree(t.Context(), r.Dir+"/shown", c2d.WorkTreeOptions{}))
	s := site{T: t, Server: New(Options{WorkTree: tree})}
	s.want(http.StatusOK, "/", "1 XML file", `href="/timeline?doc=data"`, `href="/timeline?doc=data%2Fa.xml"`)
	s.want(http.StatusOK, "/timeline?doc=data", "maintainer", "contributor")
	s.want(http.StatusOK, "/snapshot?doc=data/a.xml&at=HEAD", "contributor")
	s.want(http.StatusOK, "/history?doc=data/a.xml&node=/a", "Correct")
	for _, outside := range []string{"../private.xml", "data/../../private.xml", r.Dir + "/private.xml", "missing.xml"} {
		s.want(http.StatusNotFound, "/snapshot?doc="+outside)
	}
}
