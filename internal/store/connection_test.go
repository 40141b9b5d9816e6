package store_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// cuttingProxy stands before the test's own server, and drops each connection once the
// client has sent on it so many times. The last of those still reaches the server.
func cuttingProxy(t *testing.T, server string, sends *atomic.Int32) (address string) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { listener.Close() })
	relay := func(client net.Conn) {
		defer client.Close()
		upstream, err := net.Dial("tcp", server)
		if err != nil {
			return
		}
		defer upstream.Close()
		go io.Copy(client, upstream)
		buffer := make([]byte, 1<<16)
		for left := sends.Load(); left > 0; left-- {
			n, err := client.Read(buffer)
			if left == 1 {
				client.Close()
			}
			if _, writeErr := upstream.Write(buffer[:n]); err != nil || writeErr != nil {
				return
			}
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client)
		}
	}()
	return listener.Addr().String()
}

func TestALostConnectionLosesNothingAcknowledged(t *testing.T) {
	location := teststore.Postgres(t)
	direct, proxied := teststore.Open(t, location), must(url.Parse(location))
	if proxied.Port() == "" {
		t.Skip("the server's URL has no TCP port")
	}
	teststore.Commit(t, direct, "<a/>")
	var sends atomic.Int32
	proxied.Host = cuttingProxy(t, proxied.Host, &sends)
	doubts := 0
	for sends.Add(1) < 100 {
		xml := fmt.Sprintf("<a>%d</a>", sends.Load())
		store := must(c2d.Open(proxied.String()))
		_, err := store.Commit(t.Context(), "d", []byte(xml), c2d.CommitOptions{})
		store.Close()
		// A write waits for the cut one to end, one way or the other.
		landed := teststore.Latest(teststore.Apply(t, direct, "")) == xml
		if errors.Is(err, c2d.ErrInDoubt) {
			doubts++
		} else if landed != (err == nil) {
			t.Fatalf("cut after %d sends: landed is %v, and the error %v", sends.Load(), landed, err)
		} else if landed {
			break
		}
	}
	if doubts != 1 {
		t.Errorf("%d cuts left the write in doubt, want the one at its commit", doubts)
	}
}
