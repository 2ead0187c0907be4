package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lowlat/internal/admin"
)

func TestHTTPBeyondLoopbackNeedsAToken(t *testing.T) {
	const open, secret = "[listen]\nhttp = '0.0.0.0:9480'\n", "0123456789abcdef"
	file := filepath.Join(t.TempDir(), "token")
	if err := os.WriteFile(file, []byte(secret), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		text, variable, want string
		flags                HTTPFlags
	}{
		{text: open, want: "line 2: listen.http: \"0.0.0.0:9480\" is not loopback, so it needs a token"},
		{text: open, variable: "short", want: "LOWLAT_TOKEN: the token has 5 characters"},
		{text: open, variable: secret},
		{text: open, variable: "the file comes first", flags: HTTPFlags{TokenFile: &file}},
		{text: open + "[http]\ntoken_file = 'absent'", variable: secret, want: "line 4: http.token_file"},
		{text: "[listen]\nhttp = ':9400'", variable: secret, want: "port 9400 is BOE's too"},
		{flags: HTTPFlags{TLSCert: &file}, want: "--tls-cert: a certificate needs its key"},
		{flags: HTTPFlags{TLSKey: &file}, want: "--tls-key: a key needs its certificate"},
		{flags: HTTPFlags{TLSCert: &file, TLSKey: &file}, want: "PEM"},
	} {
		t.Setenv(admin.TokenVariable, test.variable)
		config, err := resolve(test.text, Flags{Access: test.flags})
		if !strings.Contains(fmt.Sprint(err), test.want) || test.want == "" && (err != nil || config.Access.Token != secret) {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}
