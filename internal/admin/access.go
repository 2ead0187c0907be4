package admin

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"

	"lowlat/internal/scenario/input"
)

// TokenVariable is the environment variable that holds the token when no file does.
const TokenVariable = "LOWLAT_TOKEN"

const (
	minTokenBytes = 16
	maxTokenBytes = 512
)

// Access says who may use the API, and how it travels. The zero Access is for loopback only.
type Access struct {
	Token       Token
	Certificate *tls.Certificate // nil for plain HTTP
}

// Allows refuses an address that others can reach, unless they will need a token.
func (a Access) Allows(address *net.TCPAddr) error {
	if address.IP.IsLoopback() || a.Token != "" {
		return nil
	}
	return fmt.Errorf("is not loopback, so it needs a token: give --token-file or set %s, or use 127.0.0.1:%d", TokenVariable, address.Port)
}

// Token is the secret that a request must bear. It prints as a placeholder.
type Token string

func (Token) String() string { return "(secret)" }

// MarshalText keeps the secret out of structured logs.
func (t Token) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// LoadToken reads a file, or with no path the environment. No token at all is not an error.
func LoadToken(path string) (Token, error) {
	if path != "" {
		text, err := onlyLine(path)
		if err != nil {
			return "", err
		}
		return parseToken(path, text)
	}
	if text := strings.TrimSpace(os.Getenv(TokenVariable)); text != "" {
		return parseToken(TokenVariable, text)
	}
	return "", nil
}

func onlyLine(path string) (only string, _ error) {
	file, err := input.Open(path)
	if err != nil {
		return "", err
	}
	err = file.Lines().Each(func(line string) error {
		if only != "" {
			return errors.New("give one token, on one line")
		}
		only = line
		return nil
	})
	return only, errors.Join(err, file.Close())
}

func parseToken(source, text string) (Token, error) {
	switch {
	case len(text) < minTokenBytes || len(text) > maxTokenBytes:
		return "", fmt.Errorf("%s: the token has %d characters, and needs from %d to %d: make one with `openssl rand -hex 32`",
			source, len(text), minTokenBytes, maxTokenBytes)
	case strings.ContainsFunc(text, func(c rune) bool { return c <= ' ' || c > '~' }):
		return "", fmt.Errorf("%s: a token is printable ASCII with no spaces", source)
	}
	return Token(text), nil
}

// matches compares digests, so that the time taken tells nothing of the token, not even its length.
func (t Token) matches(given string) bool {
	want, got := sha256.Sum256([]byte(t)), sha256.Sum256([]byte(given))
	return subtle.ConstantTimeCompare(want[:], got[:]) == 1
}
