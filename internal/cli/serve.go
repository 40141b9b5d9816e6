package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/web"
	"github.com/urfave/cli/v3"
)

func serveCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage: "show the store, or the git work tree, in a browser, read-only",
		Description: `Prints the address of the pages, and serves them until it is interrupted. They show
each document's timeline, snapshots, diffs and evo-graph, and answer queries. With --facts
they also show the entities of those files, and then no store is needed.

   c2d serve
   c2d serve --addr localhost:0 --facts examples/germany.csv`,
		Flags: baseFlags(
			&cli.StringFlag{Name: "addr", Value: "127.0.0.1:8080", Usage: "listen on `HOST:PORT`; with the port 0, on any that is free"},
			listFlag("host", "also answer to the host `NAME`, as behind a proxy"),
			&cli.DurationFlag{Name: "timeout", Value: web.DefaultTimeout, Usage: "stop a query after this `TIME`"},
		),
		Action: e.serve,
	}
}

func (e *env) serve(ctx context.Context, c *cli.Command) error {
	if _, err := arguments(c); err != nil {
		return err
	}
	reading, err := baseOptions(c)
	if err != nil {
		return err
	}
	host, port, err := net.SplitHostPort(c.String("addr"))
	_, notPort := strconv.ParseUint(port, 10, 16)
	if err != nil || notPort != nil {
		return wrongCallf("got --addr %q, want HOST:PORT, such as localhost:8080", c.String("addr"))
	}
	var names []string
	for _, path := range listed(c, "facts") {
		names = append(names, displayName(path))
	}
	options := web.Options{
		Hosts:     append(listed(c, "host"), host),
		Timeout:   c.Duration("timeout"),
		FactsName: strings.Join(names, ", "),
	}
	if c.Bool("rdf") {
		options.RDF = &reading
	}
	if options.Timeout <= 0 {
		return wrongCallf("got --timeout %v, want more than 0", options.Timeout)
	}
	if c.IsSet("facts") {
		options.Facts, err = e.loadBase(ctx, c, "")
		if err != nil {
			return err
		}
	}
	return e.withShelf(ctx, c, func(shelf shelf) error {
		store, isStore := shelf.(*c2d.Store)
		if !isStore {
			options.WorkTree = shelf.(*c2d.WorkTree)
			return e.listen(ctx, c, options)
		}
		_, err := store.List(ctx)
		factsAlone := options.Facts != nil && errors.Is(err, c2d.ErrNoStore)
		if err != nil && !factsAlone {
			return err
		}
		options.Store = store
		return e.listen(ctx, c, options)
	})
}

func (e *env) listen(ctx context.Context, c *cli.Command, options web.Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	listener, err := net.Listen("tcp", c.String("addr"))
	if err != nil {
		return fmt.Errorf("%w; choose another address with --addr", err)
	}
	defer listener.Close()
	address := *listener.Addr().(*net.TCPAddr)
	options.Hosts = append(options.Hosts, e.hostsBeyondLoopback(address.IP, c.String("addr"))...)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	fmt.Fprintf(e.out, "http://%s/\n", &address)
	if err := e.out.Flush(); err != nil {
		return err
	}
	if isTerminal(e.stderr) {
		fmt.Fprintln(e.stderr, "Open that address in a browser. Ctrl-C stops the server.")
	}
	return web.New(options).Serve(ctx, listener)
}

// hostsBeyondLoopback warns if others can reach an address, and returns the name that they may know it by.
func (e *env) hostsBeyondLoopback(ip net.IP, asked string) []string {
	if ip.IsLoopback() {
		return nil
	}
	e.warnf("%s is not a loopback address: whoever can reach it can read the whole store, with no password", asked)
	if name, err := os.Hostname(); err == nil {
		return []string{name}
	}
	return nil
}
