package config

import (
	"crypto/tls"
	"net"

	"lowlat/internal/admin"
)

// HTTPFlags say who may use the admin API, and how it travels. The token itself is never a flag, since other users can read those.
type HTTPFlags struct {
	TokenFile *string `placeholder:"FILE" help:"Ask every request for the token in this file; without it, for that in LOWLAT_TOKEN. Beyond loopback there must be one."`
	TLSCert   *string `name:"tls-cert" placeholder:"FILE" help:"Serve HTTPS with this PEM certificate chain."`
	TLSKey    *string `name:"tls-key" placeholder:"FILE" help:"The certificate's PEM key."`
}

type httpKeys struct {
	TokenFile string `toml:"token_file"`
	TLSCert   string `toml:"tls_cert"`
	TLSKey    string `toml:"tls_key"`
}

func (f *File) overrideHTTP(flags *HTTPFlags) {
	override(f, "http.token_file", "--token-file", &f.HTTP.TokenFile, flags.TokenFile)
	override(f, "http.tls_cert", "--tls-cert", &f.HTTP.TLSCert, flags.TLSCert)
	override(f, "http.tls_key", "--tls-key", &f.HTTP.TLSKey, flags.TLSKey)
}

// access also checks that it is enough for the address. It reads no file if there is no listener.
func (c *checker) access() admin.Access {
	if c.Listen.HTTP == "" {
		return admin.Access{}
	}
	token, err := admin.LoadToken(c.HTTP.TokenFile)
	access := admin.Access{Token: token, Certificate: c.certificate("http", "--tls", c.HTTP.TLSCert, c.HTTP.TLSKey)}
	switch {
	case c.HTTP.TokenFile != "":
		c.passes("http.token_file", err)
	case err != nil:
		c.faults = append(c.faults, err) // it is the environment's
	default:
		c.allow(access)
	}
	return access
}

func (c *checker) allow(access admin.Access) {
	if address, err := net.ResolveTCPAddr("tcp", c.Listen.HTTP); err == nil { // listeners reports a bad one
		if err := access.Allows(address); err != nil {
			c.fail("listen.http", "%q %w", c.Listen.HTTP, err)
		}
	}
}

// certificate reads a table's tls_cert and tls_key. Their flags begin alike.
func (c *checker) certificate(table, flags, certFile, keyFile string) *tls.Certificate {
	switch {
	case certFile == "" && keyFile == "":
	case keyFile == "":
		c.fail(table+".tls_cert", "a certificate needs its key: give %s-key or %s.tls_key", flags, table)
	case certFile == "":
		c.fail(table+".tls_key", "a key needs its certificate: give %s-cert or %s.tls_cert", flags, table)
	default:
		pair, err := tls.LoadX509KeyPair(certFile, keyFile)
		if c.passes(table+".tls_cert", err) {
			return &pair
		}
	}
	return nil
}
