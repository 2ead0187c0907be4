// Package ctl is the admin API's client, and words its answers for a terminal.
package ctl

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"syscall"
	"time"

	"lowlat/internal/admin"
	"lowlat/internal/scenario/explain"
)

const (
	usualTimeout   = 30 * time.Second
	maxAnswerBytes = 256 << 20
)

// Options says where the exchange is, and how to be let in.
type Options struct {
	HTTP      string        `name:"http" env:"LOWLAT_HTTP" default:"127.0.0.1:9480" placeholder:"ADDR|URL" help:"The exchange's admin API (${default})."`
	TokenFile string        `placeholder:"FILE" help:"Holds the token; without it, LOWLAT_TOKEN may."`
	CA        string        `name:"ca" placeholder:"FILE" help:"Use HTTPS, and trust only the PEM certificates in this file."`
	Timeout   time.Duration `default:"30s" help:"How long to wait for an answer."`
}

// Client calls one exchange.
type Client struct {
	base  *url.URL
	token admin.Token
	web   http.Client
}

// Refusal is an answer that is not a success.
type Refusal struct {
	Status int
	Text   string `json:"error"`
}

func (r *Refusal) Error() string {
	if r.Status == http.StatusUnauthorized {
		return fmt.Sprintf("the exchange needs its token, from --token-file or %s (it says: %s)", admin.TokenVariable, explain.Printable(r.Text))
	}
	return explain.Printable(r.Text)
}

// New makes a Client. It connects only when asked something.
func New(options Options) (*Client, error) {
	base, badAddress := baseURL(options)
	token, badToken := admin.LoadToken(options.TokenFile)
	roots, badRoots := loadRoots(options.CA)
	return &Client{base: base, token: token, web: http.Client{
		Timeout:       cmp.Or(options.Timeout, usualTimeout),
		Transport:     &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }, // the token goes nowhere else
	}}, errors.Join(badAddress, badToken, badRoots)
}

func baseURL(options Options) (*url.URL, error) {
	text := options.HTTP
	switch {
	case strings.Contains(text, "://"):
	case options.CA != "":
		text = "https://" + text
	default:
		text = "http://" + text
	}
	base, err := url.Parse(strings.TrimRight(text, "/"))
	switch {
	case err != nil || base.Host == "" || base.RawQuery+base.Fragment != "" || base.Scheme != "http" && base.Scheme != "https":
		return nil, fmt.Errorf("--http %q is neither a host:port nor an http or https URL", options.HTTP)
	case options.CA != "" && base.Scheme == "http":
		return nil, fmt.Errorf("--ca is for https, but --http is %q", options.HTTP)
	case base.Hostname() == "":
		base.Host = "127.0.0.1" + base.Host
	}
	return base, nil
}

// loadRoots gives nil, which means the system's, for no path.
func loadRoots(path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("--ca: %w", err)
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("--ca: %s has no PEM certificate", path)
	}
	return roots, nil
}

// ExposesToken reports whether a token would cross a network in clear.
func (c *Client) ExposesToken() bool {
	host := c.base.Hostname()
	return c.token != "" && c.base.Scheme == "http" && !strings.EqualFold(host, "localhost") && !net.ParseIP(host).IsLoopback()
}

// Do makes a request of a path with its query. The error may be a *Refusal.
func (c *Client) Do(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base.String()+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+string(c.token))
	}
	response, err := c.web.Do(request)
	if err != nil {
		return nil, c.unreachable(err)
	}
	answer, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if err = errors.Join(err, response.Body.Close()); err != nil || response.StatusCode == http.StatusOK {
		return answer, err
	}
	refusal := &Refusal{Status: response.StatusCode}
	if json.Unmarshal(answer, refusal) != nil || refusal.Text == "" {
		refusal.Text = fmt.Sprintf("%s answers %s: %.100s", c.base.Redacted(), response.Status, bytes.TrimSpace(answer))
	}
	return nil, refusal
}

func (c *Client) unreachable(err error) error {
	_, untrusted := errors.AsType[x509.UnknownAuthorityError](err)
	switch {
	case errors.Is(err, syscall.ECONNREFUSED):
		return fmt.Errorf("nothing listens at %s: start `lowlat serve`, or give its address with --http", c.base.Host)
	case untrusted:
		return fmt.Errorf("the certificate of %s is not trusted: give it, or its authority's, with --ca", c.base.Host)
	case os.IsTimeout(err):
		return fmt.Errorf("%s has not answered in %v; a command may still be carried out", c.base.Host, c.web.Timeout)
	}
	return fmt.Errorf("no admin API answers at %s: %w", c.base.Host, errors.Unwrap(err))
}

// Ask is Do for an answer in JSON, which it gives both read and as it came.
func Ask[Answer any](ctx context.Context, c *Client, method, path string, body []byte) (answer Answer, raw []byte, err error) {
	if raw, err = c.Do(ctx, method, path, body); err != nil {
		return answer, nil, err
	}
	if err := json.Unmarshal(raw, &answer); err != nil {
		return answer, nil, fmt.Errorf("the answer of %s is not lowlat's: %w", c.base.Host, err)
	}
	return answer, raw, nil
}
