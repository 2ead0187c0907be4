package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lowlat/core/market"
)

const edga = "[[venues]]\nname = 'edga'\nboe = 'edga.example:9410'\npitch = '239.1.1.2:9510'\n"

func TestAVenuesDefaults(t *testing.T) {
	v := valid(t, edga, Flags{}).Venues[0]
	if v.Venue != market.EDGA || v.Username != "TEST" || v.SessionSubID != "EDGX" || v.Password != "test" ||
		v.Feed.GRP != "edga.example:9511" || v.Feed.Spin != "edga.example:9512" {
		t.Errorf("got %+v", v)
	}
	if v = valid(t, edga+"grp = ''", Flags{}).Venues[0]; v.Feed.GRP != "" || v.Feed.Spin == "" {
		t.Errorf("without a Gap Request Proxy: %+v", v)
	}
}

func TestAVenuesPasswordIsFoundAndNotPrinted(t *testing.T) {
	const secret = "s3cr3t"
	path := filepath.Join(t.TempDir(), "password")
	if err := os.WriteFile(path, []byte(secret+"\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("EDGA_PASSWORD", secret)
	for _, source := range []string{"password = '" + secret + "'", "password_env = 'EDGA_PASSWORD'", "password_file = '" + path + "'"} {
		v := valid(t, edga+source, Flags{}).Venues[0]
		if printed := fmt.Sprintf("%v %+[1]v %#[1]v", v); v.Password != secret || strings.Contains(printed, secret) {
			t.Errorf("%s: got %s", source, printed)
		}
	}
}

func TestFaultsOfAVenue(t *testing.T) {
	for text, want := range map[string]string{
		edga + edga:                                       "line 6: venues[2].name: EDGA is given twice",
		"[rules]\nvenue = 'EDGA'\n" + edga:                "EDGA is this exchange",
		"[feed]\naddress = '239.1.1.2:9510'\n" + edga:     "is this exchange's own feed",
		"[[venues]]\nname = 'MOON'":                       `"MOON" is not one of`,
		"[[venues]]\nname = 'BZX'":                        `venues[1].pitch: "" is not a host and a port`,
		"[[venues]]\nboe = '127.0.0.1:9400'":              "is this exchange's own address",
		edga + "spin = 'x:70000'":                         "venues[1].spin",
		edga + "username = 'ACME'":                        "give exactly one of",
		edga + "password = 'a'\npassword_env = 'B'":       "give exactly one of",
		edga + "password_env = 'LOWLAT_NO_SUCH_VARIABLE'": `"LOWLAT_NO_SUCH_VARIABLE" is not set`,
		edga + "password_file = 'no-such-file'":           "no such file",
		edga + "password = 'much-too-secret'":             "1 to 10 characters, not 15",
	} {
		if _, err := resolve(text, Flags{}); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "too-secret") {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
