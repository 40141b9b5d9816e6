package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/evograph/c2d"
)

// statusError is an error whose HTTP status is known.
type statusError struct {
	status int
	error
}

func (e statusError) Unwrap() error { return e.error }

func notFound(format string, args ...any) error {
	return statusError{status: http.StatusNotFound, error: fmt.Errorf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return statusError{status: http.StatusBadRequest, error: fmt.Errorf(format, args...)}
}

// blameRequest marks the error of work that read nothing but the request and memory.
func blameRequest(err error) error { return statusError{status: http.StatusBadRequest, error: err} }

// problem is an error, as a page shows it.
type problem struct {
	status           int
	Heading, Message string
	// Excerpt, Line and Column are set if the error has a place.
	Excerpt      string
	Line, Column int
}

func (r *request) explain(err error) *problem {
	p := &problem{status: http.StatusInternalServerError, Heading: "The store cannot be read", Message: err.Error()}
	known, isKnown := errors.AsType[statusError](err)
	switch {
	case errors.Is(r.ctx.Err(), context.DeadlineExceeded):
		p.status, p.Heading = http.StatusServiceUnavailable, "That took too long"
		p.Message = fmt.Sprintf("It was stopped at the time limit of %v. "+
			"Ask for less, use the command line, or run c2d serve with a longer --timeout.", r.server.options.Timeout)
	case r.ctx.Err() != nil:
		p.status, p.Heading, p.Message = http.StatusServiceUnavailable, "Stopped", "The request ended, or the server is shutting down."
	case errors.Is(err, c2d.ErrNoDocument), errors.Is(err, c2d.ErrNoStore):
		p.status, p.Heading = http.StatusNotFound, "No such document"
	case errors.Is(err, c2d.ErrNoFile):
		p.status, p.Heading = http.StatusNotFound, "No such file"
	case errors.Is(err, c2d.ErrNoInstant):
		p.status, p.Heading = http.StatusNotFound, "No such instant"
	case errors.Is(err, c2d.ErrNoID), isKnown && known.status == http.StatusNotFound:
		p.status, p.Heading = http.StatusNotFound, "Not found"
	case isKnown:
		p.status, p.Heading = known.status, "That cannot be answered"
	}
	if rest, repeats := strings.CutPrefix(p.Message, strings.ToLower(p.Heading)+": "); repeats {
		p.Message = rest
	}
	if placed, ok := errors.AsType[*c2d.SourceError](err); ok && p.status == http.StatusBadRequest {
		p.Heading = fmt.Sprintf("Line %d, column %d", placed.Line, placed.Column)
		p.Message, p.Excerpt, p.Line, p.Column = placed.Err.Error(), placed.Excerpt(), placed.Line, placed.Column
	}
	return p
}

type errorView struct {
	frame
	Problem *problem
}

func (r *request) errorPage(err error) response {
	p := r.explain(err)
	return page[errorView]{status: p.status, template: "error", view: errorView{frame: r.frame("", p.Heading), Problem: p}}
}
