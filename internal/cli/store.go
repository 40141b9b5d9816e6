package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/urfave/cli/v3"
)

const defaultStore = "history.c2d"

func storeLocation(c *cli.Command) string {
	return cmp.Or(c.String("store"), os.Getenv("C2D_STORE"), defaultStore)
}

// withStore runs work on the store that the command line names.
func withStore(c *cli.Command, work func(*c2d.Store) error) error {
	store, err := c2d.Open(storeLocation(c))
	if err != nil {
		return err
	}
	defer store.Close()
	err = work(store)
	if errors.Is(err, c2d.ErrNoStore) {
		return fmt.Errorf("%w; name one with --store or C2D_STORE, or begin one with c2d commit or c2d import-git", err)
	}
	return err
}

// loadDocument reads a document from the store that the command line names or, if there is none, from the work tree.
func (e *env) loadDocument(ctx context.Context, c *cli.Command, name string) (doc *c2d.Document, err error) {
	err = e.withShelf(ctx, c, func(shelf shelf) error {
		doc, err = shelf.Document(ctx, name)
		if _, isStore := shelf.(*c2d.Store); isStore && errors.Is(err, c2d.ErrNoDocument) {
			e.epilogue = hiddenByStore(ctx, c, name)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	e.file = doc.Path()
	if e.file != "" {
		if paths := doc.Files(doc.Now()); len(paths) == 1 && paths[0] != e.file {
			e.warnf("%s has been renamed; this is the file that is now %s", e.file, paths[0])
		}
	}
	return doc, nil
}

// loadAt is loadDocument with the instant of --at.
func (e *env) loadAt(ctx context.Context, c *cli.Command, name string) (*c2d.Document, c2d.Instant, error) {
	doc, err := e.loadDocument(ctx, c, name)
	if err != nil {
		return nil, 0, err
	}
	at, err := e.when(doc, c.String("at"))
	return doc, at, err
}

// when resolves a time, and warns if its state is not what a date would suggest.
func (e *env) when(doc *c2d.Document, text string) (c2d.Instant, error) {
	e.warnOfDate(doc, text)
	return doc.When(text)
}

func (e *env) warnOfDate(doc *c2d.Document, text string) {
	if warning := doc.DateWarning(text); warning != nil {
		e.warnOf(warning)
	}
}

// record runs a write, and prints what it recorded or, if that is nothing, why.
func (e *env) record(ctx context.Context, c *cli.Command, nothing string, write func(*c2d.Store) (c2d.Outcome, error)) error {
	return withStore(c, func(store *c2d.Store) error {
		outcome, err := write(store)
		if err != nil {
			e.notRecorded(err)
			return err
		}
		e.warnAll(outcome.Warnings())
		if outcome.Merged {
			nothing = "the latest state has these edits already"
			e.warnf("merged with later records, which your copy lacks; take a new snapshot before you edit further")
		}
		if !outcome.Recorded {
			fmt.Fprintf(e.out, "%s: %s; nothing was recorded\n", outcome.Document.Name(), nothing)
			return nil
		}
		return e.printOutcome(ctx, c, outcome.Document)
	})
}

func (e *env) notRecorded(err error) {
	if errors.Is(err, c2d.ErrInDoubt) {
		return
	}
	e.epilogue = "nothing was recorded"
	if errors.As(err, new(*xmltext.UndeclaredEntityError)) {
		e.epilogue += "; if a master file declares the entity, commit with --keep-entities"
	}
}

// printOutcome sums the last record up.
func (e *env) printOutcome(ctx context.Context, c *cli.Command, doc *c2d.Document) error {
	// Only a dry run lists the changes, so describe as few as can be otherwise.
	dryRun, options := c.Bool("dry-run"), c2d.LogOptions{MaxChanges: 1}
	if dryRun {
		options = c2d.LogOptions{}
	}
	records, err := doc.Log(ctx, options)
	if err != nil {
		return err
	}
	for r := range records {
		if dryRun {
			e.printChanges(r.Changes, "")
			fmt.Fprintf(e.out, "%s: would record up to instant %d: %s\n", doc.Name(), r.Instant, summary(r))
		} else {
			fmt.Fprintf(e.out, "%s: recorded instant %d: %s\n", doc.Name(), r.Instant, summary(r))
		}
		break
	}
	return nil
}

func switchFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, HideDefault: true}
}

const whenUsage = "`WHEN`: an instant, start, now, now~N, a tag, a date, an RFC 3339 time, an imported commit's hash or, " +
	"in a work tree, any git revision"

func atFlag() cli.Flag { return &cli.StringFlag{Name: "at", Value: "now", Usage: whenUsage} }

func keyFlag() cli.Flag {
	return listFlag("key", "the `NAME` of an attribute or child that identifies elements")
}

func includeFlag() cli.Flag {
	return listFlag("include", "take a folder's files that match a `GLOB` (default: as before, at first *.xml)")
}

func keepEntitiesFlag() cli.Flag {
	return switchFlag("keep-entities", "accept references to undeclared entities, as in a chapter that a master file includes")
}

func lenientFlag() cli.Flag {
	return switchFlag("lenient", "accept space before the XML declaration, a wrongly declared encoding, and undeclared entities")
}

// stampFlags are the flags of every command that makes a record, after its own.
func stampFlags(own ...cli.Flag) []cli.Flag {
	return append(own,
		&cli.StringFlag{Name: "message", Aliases: []string{"m"}, Usage: "the `TEXT` that says why"},
		&cli.StringFlag{Name: "author", Usage: "the author's `NAME` (default: $C2D_AUTHOR, else your login)"},
		&cli.StringFlag{Name: "date", Usage: "the `DATE` or RFC 3339 time of the record (default: now)"},
	)
}

// stamp returns the author and the date that the flags give. A zero date is now.
func stamp(c *cli.Command) (author string, date time.Time, err error) {
	author = cmp.Or(c.String("author"), os.Getenv("C2D_AUTHOR"))
	if author == "" && !c.IsSet("author") {
		author = login()
	}
	if !c.IsSet("date") {
		return author, date, nil
	}
	date, ok := c2d.ParseDate(c.String("date"))
	if !ok {
		const want = "a date such as 2026-01-09 or a time such as 2026-01-09T10:00:00Z"
		return "", date, wrongCallf("got --date %q, want %s", c.String("date"), want)
	}
	return author, date, nil
}

// login returns the user's name, or "".
func login() string {
	if name := cmp.Or(os.Getenv("USER"), os.Getenv("USERNAME")); name != "" {
		return name
	}
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return ""
}
