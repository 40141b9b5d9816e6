package web

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

const filesShown = 200

// filesView lists the files of a collection or of a work tree.
type filesView struct {
	frame
	Lead, Address, At, Search string
	Facts                     string      // the name of a facts file that is shown too
	Folders                   []folderRow // of a work tree; each is a collection
	Files                     []link
	Pager                     *pager
}

type folderRow struct {
	link
	Files int
}

func filesPage(r *request) (response, error) {
	d := r.doc
	if !d.IsCollection() {
		return nil, notFound("%s is one document, and has no files", d.Name())
	}
	at, err := r.when("at")
	if err != nil {
		return nil, err
	}
	paths := d.Files(at)
	view := filesView{
		frame: r.frame("Files", "Files"), Address: "/files", At: r.get("at"),
		Lead: fmt.Sprintf("%s at instant %d", plural(len(paths), "file"), at),
	}
	return view.show(r, paths, d.fileLinks)
}

// fileLinks makes the addresses of one of a collection's files.
func (d *document) fileLinks(path string) links { return links{Name: d.Name() + "/" + path} }

// workTreePage is the first page where a git work tree is shown.
func workTreePage(r *request) (response, error) {
	paths, err := r.server.options.WorkTree.Files(r.ctx)
	if err != nil {
		return nil, err
	}
	view := filesView{
		frame: r.frame("", "Repository"), Address: "/",
		Lead: plural(len(paths), "XML file") + " in the checked-out commit. A file or a folder is indexed when you first open it.",
	}
	if r.server.options.Facts != nil {
		view.Facts = filepath.Base(r.server.options.FactsName)
	}
	counts := map[string]int{}
	for _, file := range paths {
		counts["."]++
		if folder, _, nested := strings.Cut(file, "/"); nested {
			counts[folder]++
		}
	}
	for _, folder := range slices.Sorted(maps.Keys(counts)) {
		name := folder + "/"
		if folder == "." {
			name = "The whole work tree"
		}
		view.Folders = append(view.Folders, folderRow{link{Text: name, URL: links{Name: folder}.To("/timeline")}, counts[folder]})
	}
	return view.show(r, paths, func(path string) links { return links{Name: path} })
}

func (view filesView) show(r *request, paths []string, linksOf func(path string) links) (_ response, err error) {
	view.Search = r.get("q")
	paths = slices.DeleteFunc(paths, func(path string) bool { return !strings.Contains(strings.ToLower(path), strings.ToLower(view.Search)) })
	view.Pager, err = r.pager(filesShown)
	if err != nil {
		return nil, err
	}
	view.Pager.Total = len(paths)
	for _, path := range pageOf(r, view.Pager, slices.Values(paths)) {
		view.Files = append(view.Files, link{Text: path, URL: linksOf(path).To("/timeline")})
	}
	return show("files", view)
}

// located writes where a node is, with its file if that is not the page's own.
func (d *document) located(file, path string) string { return wording.Located(file, path, d.Path()) }

// isBelow reports whether a work tree's path stays within the folder that is served.
func isBelow(name string) bool {
	name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
	return name != ".." && !strings.HasPrefix(name, "../") && !path.IsAbs(name) && !strings.Contains(name, ":/")
}

// isFile reports whether a node is the document node of a collection's file.
func isFile(node c2d.Node) bool { return node.Kind() == "document" && node.ID() != 0 }
