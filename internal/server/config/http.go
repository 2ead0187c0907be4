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
	access := admin.Access{Token: token, Certificate: c.certificate()}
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

func (c *checker) certificate() *tls.Certificate {
	switch keys := &c.HTTP; {
	case keys.TLSCert == "" && keys.TLSKey == "":
	case keys.TLSKey == "":
		c.fail("http.tls_cert", "a certificate needs its key: give --tls-key or http.tls_key")
	case keys.TLSCert == "":
		c.fail("http.tls_key", "a key needs its certificate: give --tls-cert or http.tls_cert")
	default:
		if pair, err := tls.LoadX509KeyPair(keys.TLSCert, keys.TLSKey); c.passes("http.tls_cert", err) {
			return &pair
		}
	}
	return nil
}
