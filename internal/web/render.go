package web

import (
	"bytes"
	"cmp"
	"embed"
	"html/template"
	"io"
	"mime"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/wording"
)

//go:embed templates static
var files embed.FS

// The templates are parsed on first use, so that no other command pays for them.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"number":    wording.Number,
		"plural":    plural,
		"span":      picture.SpanText,
		"day":       wording.Day,
		"minute":    wording.Minute,
		"noChanges": func(r c2d.Record) string { return capitalised(wording.NoChanges(r.Instant == 0)) },
		"bytes":     byteSize,
	}).ParseFS(files, "templates/*.html"))
})

func capitalised(words string) string { return strings.ToUpper(words[:1]) + words[1:] }

// response is a page's answer.
type response interface{ send(http.ResponseWriter) }

// frame is what surrounds every page.
type frame struct {
	Title string
	// Source is the document or the facts file that the page is about, or "".
	Source string
	Links  links
	Tabs   []link
	// DateWarnings are for the dates in the address whose states are not what they suggest.
	DateWarnings []error
}

// topTab is a page that the top of every other links to.
type topTab struct{ name, path string }

var (
	documentTabs = []topTab{
		{name: "Timeline", path: "/timeline"},
		{name: "Snapshot", path: "/snapshot"},
		{name: "Diff", path: "/diff"},
		{name: "Query", path: "/query"},
		{name: "Graph", path: "/graph"},
	}
	factsTabs = []topTab{{name: "Entities", path: "/entities"}, {name: "Query", path: "/query"}}
)

// frame returns that of a page which belongs under a tab.
func (r *request) frame(current, title string) frame {
	f, options := frame{Title: title}, r.server.options
	var tabs []topTab
	if r.doc != nil {
		f.Source, f.Links, tabs = r.doc.Name(), r.doc.links, documentTabs
		f.DateWarnings = r.dateWarnings()
		if r.doc.IsCollection() {
			tabs = append([]topTab{{name: "Files", path: "/files"}}, tabs...)
		}
	} else if options.Facts != nil && current != "" {
		f.Source, tabs = filepath.Base(options.FactsName), factsTabs
	}
	for _, t := range tabs {
		f.Tabs = append(f.Tabs, link{Text: t.name, URL: f.Links.To(t.path), Current: t.name == current})
	}
	return f
}

// page is a template with its data.
type page[View any] struct {
	status   int // 0 for OK
	template string
	view     View
}

func show[View any](template string, view View) (response, error) {
	return page[View]{template: template, view: view}, nil
}

func (p page[View]) send(w http.ResponseWriter) {
	var body bytes.Buffer
	if err := templates().ExecuteTemplate(&body, p.template, p.view); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(body.Len()))
	w.WriteHeader(cmp.Or(p.status, http.StatusOK))
	_, _ = body.WriteTo(w) // it fails only if the reader has gone
}

// attachment is a file to save. A browser that showed it all the same would run nothing in it.
type attachment struct {
	name, contentType string
	write             func(io.Writer) error
}

func (a attachment) send(w http.ResponseWriter) {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' {
			return r
		}
		return '-'
	}, a.name)
	name = strings.TrimLeft(name, ".-")
	w.Header().Set("Content-Type", a.contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	w.Header().Set("Content-Security-Policy", "default-src 'none'; sandbox")
	if err := a.write(w); err != nil {
		panic(http.ErrAbortHandler) // so that half a file is not taken for a whole one
	}
}

// drawing is the one place where text becomes markup: package picture escapes all that it is given.
func drawing(svg string) template.HTML { return template.HTML(svg) }
