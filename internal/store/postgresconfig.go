package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// pgx knows most of libpq's parameters, and would send the others to the server, which knows
// none of them. This file honours those, or refuses them by name.

const defaultConnectTimeout = 30 * time.Second

// libpqOnly lists those parameters, each with its environment variable if it has one.
var libpqOnly = map[string]string{
	"hostaddr":   "PGHOSTADDR",
	"keepalives": "", "keepalives_idle": "", "keepalives_interval": "", "keepalives_count": "",
	"fallback_application_name": "",
	"ssl_min_protocol_version":  "PGSSLMINPROTOCOLVERSION",
	"ssl_max_protocol_version":  "PGSSLMAXPROTOCOLVERSION",
	// These have no effect without GSSAPI or TLS's compression, in libpq either.
	"gsslib": "", "gssdelegation": "", "sslcompression": "",
	// These are refused, but for their values in harmless.
	"gssencmode":         "PGGSSENCMODE",
	"load_balance_hosts": "PGLOADBALANCEHOSTS",
	"requiressl":         "PGREQUIRESSL",
	"requirepeer":        "PGREQUIREPEER",
	"sslcrl":             "PGSSLCRL",
	"sslcrldir":          "PGSSLCRLDIR",
	"sslkeylogfile":      "",
}

// harmless lists the parameters that ask for what pgx cannot do, with the values that ask for nothing.
var harmless = map[string][]string{
	"gssencmode":         {"disable", "prefer"},
	"load_balance_hosts": {"disable"},
	"requiressl":         {"0"},
	"requirepeer":        nil,
	"sslcrl":             nil,
	"sslcrldir":          nil,
	"sslkeylogfile":      nil,
}

func parsePostgres(location string) (*pgx.ConnConfig, error) {
	config, err := parseWithPgx(location)
	if err != nil {
		return nil, err
	}
	given := takeLibpqOnly(config)
	if network, _ := pgconn.NetworkAddress(config.Host, config.Port); network == "unix" && given["hostaddr"] != "" {
		// No host is named, so pgx has taken the local socket, and has set up no TLS.
		if config, err = parseWithPgx(withHost(location, given["hostaddr"])); err != nil {
			return nil, err
		}
		takeLibpqOnly(config)
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, defaultConnectTimeout)
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"],
		given["fallback_application_name"], "c2d")
	err = errors.Join(given.refuseUnsupported(), given.setAddresses(config), given.setKeepalives(config), given.setTLSVersions(config))
	if err != nil {
		return nil, fmt.Errorf("PostgreSQL's settings: %w", err)
	}
	return config, nil
}

// parseWithPgx gives the cause of a refusal, but no text that may be part of a password.
func parseWithPgx(location string) (*pgx.ConnConfig, error) {
	malformed := errors.New(`PostgreSQL's settings are not valid; want "host=HOST dbname=DATABASE", ` +
		"with single quotes around a value that has spaces")
	if isPostgresURL(location) {
		malformed = errors.New("the postgres:// URL is not valid; want postgres://USER:PASSWORD@HOST:PORT/DATABASE, " +
			"with any /, ?, #, @ or % within a part percent-encoded")
		// A password with an unescaped "/", "?" or "@" would be read as a host or a database, and be printed as one.
		_, rest, _ := strings.Cut(location, "://")
		credentials := rest[:max(strings.LastIndexByte(rest, '@'), 0)]
		if strings.Contains(credentials, ":") && strings.ContainsAny(credentials, "/?#@") {
			return nil, malformed
		}
	}
	config, err := pgx.ParseConfig(location)
	if err == nil {
		return config, nil
	}
	refusal, ok := errors.AsType[*pgconn.ParseConfigError](err)
	if !ok {
		return nil, malformed
	}
	refusal.ConnString = ""
	cause := strings.TrimPrefix(refusal.Error(), "cannot parse ``: ")
	if strings.HasPrefix(cause, "failed to parse") { // what follows quotes the location
		return nil, malformed
	}
	return nil, fmt.Errorf("PostgreSQL's settings: %s", cause)
}

func withHost(location, host string) string {
	switch {
	case !isPostgresURL(location):
		return location + " host=" + host
	case strings.Contains(location, "?"):
		return strings.TrimSuffix(location, "&") + "&host=" + url.QueryEscape(host)
	}
	return location + "?host=" + url.QueryEscape(host)
}

// parameters holds the values of libpqOnly, with "" for one that is not given.
type parameters map[string]string

func takeLibpqOnly(config *pgx.ConnConfig) parameters {
	given := parameters{}
	for name, variable := range libpqOnly {
		value, inLocation := config.RuntimeParams[name]
		if !inLocation && variable != "" {
			value = os.Getenv(variable)
		}
		given[name] = value
		delete(config.RuntimeParams, name)
	}
	return given
}

func (p parameters) refuseUnsupported() error {
	for _, name := range slices.Sorted(maps.Keys(harmless)) {
		if value := p[name]; value != "" && !slices.Contains(harmless[name], value) {
			return fmt.Errorf("c2d does not support %s=%s, and does not connect without it", name, value)
		}
	}
	return nil
}

// servers returns every way of connecting that pgx will try: each host, with and without TLS.
func servers(config *pgx.ConnConfig) []*pgconn.FallbackConfig {
	first := &pgconn.FallbackConfig{Host: config.Host, Port: config.Port, TLSConfig: config.TLSConfig}
	return append([]*pgconn.FallbackConfig{first}, config.Fallbacks...)
}

// setAddresses puts hostaddr in the place of looking hosts up. Their names still serve for TLS and passwords.
func (p parameters) setAddresses(config *pgx.ConnConfig) error {
	if p["hostaddr"] == "" {
		return nil
	}
	hosts := slices.CompactFunc(servers(config), func(a, b *pgconn.FallbackConfig) bool {
		return a.Host == b.Host && a.Port == b.Port
	})
	addresses := strings.Split(p["hostaddr"], ",")
	if len(addresses) != len(hosts) {
		return fmt.Errorf("hostaddr has %d addresses, want one for each of %d hosts", len(addresses), len(hosts))
	}
	known := map[string][]string{}
	for i, address := range addresses {
		if address == "" {
			continue
		}
		if _, err := netip.ParseAddr(address); err != nil {
			return fmt.Errorf("got hostaddr=%s, want a numeric address", address)
		}
		known[hosts[i].Host] = append(known[hosts[i].Host], net.JoinHostPort(address, strconv.Itoa(int(hosts[i].Port))))
	}
	lookUp := config.LookupFunc
	config.LookupFunc = func(ctx context.Context, host string) ([]string, error) {
		if addresses := known[host]; addresses != nil {
			return addresses, nil
		}
		return lookUp(ctx, host)
	}
	return nil
}

func (p parameters) setKeepalives(config *pgx.ConnConfig) error {
	var errs []error
	number := func(name, byDefault string) int {
		n, err := strconv.Atoi(cmp.Or(p[name], byDefault))
		if err != nil {
			errs = append(errs, fmt.Errorf("got %s=%s, want an integer", name, p[name]))
		}
		return n
	}
	dialer := &net.Dialer{
		KeepAlive: -1, // none, unless KeepAliveConfig enables them
		KeepAliveConfig: net.KeepAliveConfig{
			Enable:   number("keepalives", "1") != 0,
			Idle:     time.Duration(number("keepalives_idle", "0")) * time.Second,
			Interval: time.Duration(number("keepalives_interval", "0")) * time.Second,
			Count:    number("keepalives_count", "0"),
		},
		Timeout: config.ConnectTimeout,
	}
	config.DialFunc = dialer.DialContext
	return errors.Join(errs...)
}

// tlsVersions has 0, which is Go's default, for a version that is not given.
var tlsVersions = map[string]uint16{
	"": 0, "tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
}

func (p parameters) setTLSVersions(config *pgx.ConnConfig) error {
	least, leastKnown := tlsVersions[strings.ToLower(p["ssl_min_protocol_version"])]
	most, mostKnown := tlsVersions[strings.ToLower(p["ssl_max_protocol_version"])]
	if !leastKnown || !mostKnown {
		return errors.New("ssl_min_protocol_version and ssl_max_protocol_version take TLSv1, TLSv1.1, TLSv1.2 or TLSv1.3")
	}
	for _, server := range servers(config) {
		if server.TLSConfig != nil {
			server.TLSConfig.MinVersion, server.TLSConfig.MaxVersion = least, most
		}
	}
	return nil
}
