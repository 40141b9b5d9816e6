package store_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"net"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// value returns the one value that a query gives.
func value(t *testing.T, location, query string) (result string) {
	t.Helper()
	db := must(sql.Open("pgx", location))
	defer db.Close()
	must(0, db.QueryRow(query).Scan(&result))
	return result
}

// with returns a URL with further parameters.
func with(location, parameters string) string {
	if strings.Contains(location, "?") {
		return location + "&" + parameters
	}
	return location + "?" + parameters
}

func TestLibpqsWaysOfNamingAServer(t *testing.T) {
	location := teststore.Postgres(t)
	u := must(url.Parse(location))
	if net.ParseIP(u.Hostname()) == nil || u.Port() == "" {
		t.Skip("the server's URL has no numeric address and port")
	}
	password, _ := u.User.Password()
	settings := fmt.Sprintf("port=%s dbname=%s user=%s password='%s' search_path=%s ",
		u.Port(), u.Path[1:], u.User.Username(), password, u.Query().Get("search_path"))
	direct := teststore.Open(t, location)
	reaches := func(other string) {
		t.Helper()
		xml := fmt.Sprintf("<a>%d</a>", rand.Uint64())
		teststore.Commit(t, teststore.Unchecked(t, other), xml)
		if teststore.Latest(teststore.Load(t, direct)) != xml {
			t.Errorf("%s is another store", other)
		}
	}
	reaches(settings + "host=" + u.Hostname())
	reaches(settings + "hostaddr=" + u.Hostname())
	reaches(settings + "host=db.invalid hostaddr=" + u.Hostname())
	reaches(fmt.Sprintf("postgres://%s@%s?%s&port=%s&hostaddr=%s", u.User, u.Path, u.RawQuery, u.Port(), u.Hostname()))
	reaches(with(location, "keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3&tcp_user_timeout=9000"))
	reaches(with(location, "keepalives=0&gssencmode=disable&sslcompression=0&fallback_application_name=x&client_encoding=auto"))
	reaches(with(location, "gssencmode=prefer&ssl_min_protocol_version=TLSv1.2&load_balance_hosts=disable"))
	t.Setenv("PGHOSTADDR", u.Hostname())
	reaches(settings + "host=db.invalid")
}

func TestAMissingSchemaIsNamed(t *testing.T) {
	store := teststore.Unchecked(t, strings.Replace(teststore.Postgres(t), "search_path=", "search_path=no_", 1))
	_, err := store.Commit(t.Context(), "d", []byte("<a/>"), c2d.CommitOptions{})
	wantMessage(t, err, "search_path names no schema")
}

func TestGCSaysWhenItMayNotVacuum(t *testing.T) {
	location := teststore.Postgres(t)
	owner := teststore.Open(t, location)
	teststore.Commit(t, owner, "<a/>", "<b/>")
	u := must(url.Parse(location))
	role := u.Query().Get("search_path") // the schema's name is as good a name as any
	execute(t, location, fmt.Sprintf(`CREATE ROLE %s LOGIN PASSWORD 'test';
		GRANT USAGE ON SCHEMA %[1]s TO %[1]s; GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA %[1]s TO %[1]s`, role))
	defer execute(t, location, fmt.Sprintf("DROP OWNED BY %s; DROP ROLE %[1]s", role))
	u.User = url.UserPassword(role, "test")
	wantMessage(t, teststore.Unchecked(t, u.String()).GC(t.Context()), "may not vacuum")
	must(0, owner.GC(t.Context()))
}

// newDatabase returns the location of an empty database with an encoding.
func newDatabase(t *testing.T, encoding string) string {
	server := teststore.Postgres(t)
	u := must(url.Parse(server))
	query := u.Query()
	name := query.Get("search_path")
	execute(t, server, fmt.Sprintf("CREATE DATABASE %s ENCODING '%s' LOCALE 'C' TEMPLATE template0", name, encoding))
	t.Cleanup(func() { execute(t, server, "DROP DATABASE "+name+" WITH (FORCE)") })
	query.Del("search_path")
	u.Path, u.RawQuery = "/"+name, query.Encode()
	return u.String()
}

func TestNamesInADatabaseThatIsNotInUTF8(t *testing.T) {
	for _, encoding := range []string{"LATIN1", "WIN1252"} {
		t.Run(encoding, func(t *testing.T) {
			location := newDatabase(t, encoding)
			store := teststore.Open(t, location)
			commit := func(name, xml string) *c2d.Document {
				return must(store.Commit(t.Context(), name, []byte(xml), c2d.CommitOptions{})).Document
			}
			names := []string{"café", "plain", "Ávila", "Ã¼", "ü", "日本"} // the bytes of ü in UTF-8 spell Ã¼
			for _, name := range names {
				commit(name, "<a>"+name+"</a>")
			}
			const shown = "SELECT count(*) FROM c2d_documents WHERE name IN ('café', 'Ávila', 'Ã¼', 'ü')"
			if got := value(t, with(location, "client_encoding=UTF8"), shown); got != "4" {
				t.Errorf("another client sees %s of 4 names", got)
			}
			// Store two names as a client does that sets no encoding.
			execute(t, with(location, "client_encoding=UTF8"), fmt.Sprintf(`
				UPDATE c2d_documents SET name = convert_from(convert_to(name, 'UTF8'), '%s') WHERE name IN ('café', 'Ávila');
				UPDATE c2d_chunks SET document = convert_from(convert_to(document, 'UTF8'), '%[1]s')
				WHERE document IN ('café', 'Ávila')`, encoding))
			for _, name := range names {
				if doc := commit(name, "<b/>"); doc.Now() != 1 || teststore.Snapshot(doc, 0) != "<a>"+name+"</a>" {
					t.Errorf("%s has lost its history", name)
				}
			}
			must(0, store.GC(t.Context()))
			var listed []string
			for _, summary := range must(store.List(t.Context())) {
				listed = append(listed, summary.Name)
			}
			if !slices.Equal(listed, names) {
				t.Errorf("got %q, want %q", listed, names)
			}
		})
	}
}

// The pooler has one session, which every client gets in turn.
func TestBehindAPoolerNothingStaysInTheSession(t *testing.T) {
	pooler := os.Getenv("C2D_TEST_PGBOUNCER")
	if pooler == "" {
		t.Skip("no pgbouncer: set C2D_TEST_PGBOUNCER to the URL of one in transaction mode, before the tests' database")
	}
	location := teststore.Postgres(t)
	pooled := with(pooler, "search_path="+must(url.Parse(location)).Query().Get("search_path"))
	neighbour := with(pooler, "default_query_exec_mode=exec")
	execute(t, neighbour, "SET synchronous_commit = off; SET default_transaction_isolation = serializable")
	defer execute(t, neighbour, "RESET ALL")
	const session = `SELECT concat_ws(' ', current_setting('synchronous_commit'), current_setting('default_transaction_isolation'),
		current_setting('search_path'), (SELECT count(*) FROM pg_prepared_statements))`
	before := value(t, neighbour, session)

	teststore.Commit(t, teststore.Unchecked(t, pooled), "<a/>")
	execute(t, location, `ALTER TABLE c2d_chunks ADD CONSTRAINT durable CHECK (current_setting('synchronous_commit') = 'on'
		AND current_setting('transaction_isolation') = 'read committed') NOT VALID`)
	teststore.Commit(t, teststore.Unchecked(t, pooled), "<b/>")
	must(0, teststore.Open(t, pooled).GC(t.Context()))
	if got := teststore.Latest(teststore.Load(t, teststore.Open(t, location))); got != "<b/>" {
		t.Errorf("the schema holds %s, want <b/>", got)
	}
	if after := value(t, neighbour, session); after != before {
		t.Errorf("the session had %q, and has %q", before, after)
	}
}
