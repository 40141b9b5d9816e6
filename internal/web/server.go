package web

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/lineage"
)

// DefaultTimeout is how long a request may work.
const DefaultTimeout = 10 * time.Second

// Options say what a Server shows, and to whom.
type Options struct {
	// Store need not exist yet.
	Store *c2d.Store
	// WorkTree, if it is not nil, is shown in place of a store.
	WorkTree *c2d.WorkTree
	// Facts, if it is not nil, is the base of the file FactsName.
	Facts     *lineage.Base
	FactsName string
	// RDF, if it is not nil, makes a document's entities those of the triples that it states.
	RDF *lineage.Options
	// Hosts are the server's names besides localhost and the address that a request came to.
	Hosts []string
	// Timeout is DefaultTimeout if it is zero.
	Timeout time.Duration
}

// Server answers requests for pages. It is safe for concurrent use.
type Server struct {
	options Options
	shelf   shelf
	routes  *http.ServeMux
}

// New returns a Server.
func New(options Options) *Server {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	s := &Server{options: options, routes: http.NewServeMux()}
	firstPage := documentsPage
	s.shelf.load = options.Store.Document
	if options.WorkTree != nil {
		firstPage, s.shelf.load = workTreePage, options.WorkTree.Document
	}
	for path, page := range map[string]func(*request) (response, error){
		"/{$}":       firstPage,
		"/files":     ofDocument(filesPage),
		"/timeline":  ofDocument(timelinePage),
		"/snapshot":  ofDocument(snapshotPage),
		"/download":  ofDocument(download),
		"/history":   ofDocument(historyPage),
		"/change":    ofDocument(changePage),
		"/diff":      ofDocument(diffPage),
		"/graph":     ofDocument(graphPage),
		"/graph.svg": ofDocument(graphFile("svg", "image/svg+xml")),
		"/graph.dot": ofDocument(graphFile("dot", "text/vnd.graphviz; charset=utf-8")),
		"/query":     queryPage,
		"/entities":  entitiesPage,
		"/entity":    entityPage,
		// What lies below /_/ serves the pages themselves, and is no promise.
		"/_/children": ofDocument(childrenPart),
		"/": func(r *request) (response, error) {
			return nil, notFound("there is no page at %s", r.url.Path)
		},
	} {
		s.routes.Handle("GET "+path, s.handle(page))
	}
	s.routes.Handle("GET /_/static/{file}", http.StripPrefix("/_", http.FileServerFS(files)))
	return s
}

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-cache")
	if !s.isOwnHost(r) {
		const refusal = "This server does not answer to that host name. To add a name, run c2d serve with --host NAME."
		http.Error(w, refusal, http.StatusForbidden)
		return
	}
	s.routes.ServeHTTP(w, r)
}

// isOwnHost keeps out a page from elsewhere whose name has been pointed at this machine.
// The port plays no part, so that a tunnel may use another.
func (s *Server) isOwnHost(r *http.Request) bool {
	host := hostOf(r.Host)
	isNamed := func(own string) bool { return own != "" && hostOf(own) == host }
	if host == "localhost" || slices.ContainsFunc(s.options.Hosts, isNamed) {
		return true
	}
	named, err := netip.ParseAddr(host)
	if err != nil {
		return false
	}
	local, known := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return named.IsLoopback() || known && local.AddrPort().Addr().Unmap().WithZone("") == named.Unmap()
}

func hostOf(authority string) string {
	return strings.TrimSuffix(strings.ToLower((&url.URL{Host: authority}).Hostname()), ".")
}

func (s *Server) handle(page func(*request) (response, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, incoming *http.Request) {
		r := &request{client: incoming.Context(), server: s, url: incoming.URL}
		r.startClock()
		defer func() { r.stopClock() }()
		var answer response
		var err error
		r.values, err = url.ParseQuery(incoming.URL.RawQuery)
		if err != nil {
			err = badRequest("the address cannot be read: %v", err)
		} else {
			answer, err = page(r)
		}
		if err != nil {
			answer = r.errorPage(err)
		}
		answer.send(w)
	})
}

// Serve answers requests until ctx is done. That ends those that are at work too, and Serve
// then gives their answers a moment to be sent.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	const grace = 2 * time.Second
	server := &http.Server{
		Handler:           s,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if err := server.Shutdown(waiting); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}
