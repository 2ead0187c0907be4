package fixtest

import (
	"bufio"
	"crypto/tls"
	"crypto/x509"
	"net/http/httptest"
	"net/netip"
	"testing"
)

func TestTLS(t *testing.T) {
	t.Parallel()
	lender := httptest.NewTLSServer(nil) // of a certificate for loopback
	lender.Close()
	trusted := x509.NewCertPool()
	trusted.AddCert(lender.Certificate())
	config := configured()
	config.FIX.Certificate = &lender.TLS.Certificates[0]
	config.FIX.Members[0].From = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")} // so the relay must keep the address
	exchange := start(t, config)

	p := (&peer{T: t, ids: "49=ACME|50=1|56=EDGX|57=TEST", next: 1}).dial(exchange.Addr("FIX"))
	p.write(p.compose(1, "A", "98=0|108=30"))
	if m, err := p.read(); err == nil {
		t.Fatalf("clear text got %v", m)
	}

	p.dial(exchange.Addr("FIX"))
	p.conn = tls.Client(p.conn, &tls.Config{RootCAs: trusted, ServerName: "127.0.0.1", MinVersion: tls.VersionTLS12})
	p.in = bufio.NewReader(p.conn)
	p.send("A", "98=0|108=30")
	p.send("D", order("a", 100))
	p.want("35=A")
	p.want("150=0")
	closed := make(chan error)
	go func() { closed <- exchange.Close() }()
	p.want("35=5|58~shutting down")
	p.wantEnd()
	must(t, <-closed)
}
