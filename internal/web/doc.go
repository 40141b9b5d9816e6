// Package web shows a store or a git work tree, and a facts file, as read-only pages. docs/web.md lists their
// addresses. It renders what the root package's API gives, and works out nothing about a
// history itself.
//
// # The way of a request
//
// server.go checks the host, and finds the page in its table of routes. A page is a function
// from a request (request.go) to a response (render.go). It reads the request's parameters,
// asks the API, and fills in a view: a struct of plain texts and addresses, which a template
// in templates/ turns into HTML. An error that it returns becomes a page with the right status
// (errors.go). Documents are kept between requests on the shelf (shelf.go).
//
// Each page has a file: documents, files, timeline, snapshot (with tree), history, change, diff,
// graph, query (with base and examples) and entities. links.go makes every address, and
// text.go cuts users' texts to size.
//
// # Adding a page
//
// graphPage in graph.go is the shortest model; its template is in templates/history.html. For a
// page /tags about a document:
//
//  1. In a new file tags.go, declare a tagsView that embeds frame, and a function
//     tagsPage(r *request) (response, error). The document is r.doc. Fill in the frame with
//     r.frame(tab, title), and return show("tags", view). Page a long list with r.pager and pageOf.
//  2. In a file of templates/, define the template "tags", between {{template "head" .}} and
//     {{template "foot"}}. frame.html has the pieces that pages share.
//  3. Add "/tags": ofDocument(tagsPage) to the routes in [New]. Link to it with links.To, or
//     add a tab to documentTabs in render.go; the tab's name is what r.frame takes.
//  4. Add the address to TestPages and to docs/web.md. Other tests follow every link, and
//     check that markup in a document stays text.
//
// If the page needs something that the API lacks, add that to internal/report and to the root
// package, so that the command line can tell the same story. Users' text must reach a template
// as a string, never as template.HTML, and every page must work without JavaScript.
package web
