package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"
	"golang.org/x/text/encoding/unicode"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/marketdata/feed"
	"lowlat/internal/scenario/input"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

func resolve(text string, flags Flags) (server.Config, error) {
	source, err := input.New("f.toml", strings.NewReader(text))
	if err != nil {
		return server.Config{}, err
	}
	f, err := read(source)
	if err != nil {
		return server.Config{}, err
	}
	f.Override(&flags)
	return f.Resolve()
}

func valid(t *testing.T, text string, flags Flags) server.Config {
	t.Helper()
	config, err := resolve(text, flags)
	if err != nil {
		t.Fatal(err)
	}
	return config
}

func quickHash(password string) string {
	hash, _ := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	return string(hash)
}

func memberTable(username, subID, password string) string {
	return "[[members]]\nusername = '" + username + "'\nsessions = ['" + subID + "']\npassword_hash = '" + quickHash(password) + "'\n"
}

func fullExample() string {
	return strings.Replace(regexp.MustCompile(`(?m)^#(\S)`).ReplaceAllString(Example, "$1"), "HASH", quickHash("secret"), 1)
}

func TestExampleShowsTheDefaultsInAnyEncoding(t *testing.T) {
	want := valid(t, "", Flags{})
	if want.Sandbox != (exchange.Profile{MayPurge: true}) || want.Members != nil || want.Data != "" || want.Grace != 30*time.Second || want.Limits.FailedLogins != 0 {
		t.Errorf("the defaults are %+v", want)
	}
	windows := strings.ReplaceAll(Example, "\n", "\r\n")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	for _, text := range []string{Example, "\ufeff" + windows, wide} {
		got := valid(t, text, Flags{})
		if got.NextDayEnd, want.NextDayEnd = nil, nil; !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestExampleHasEveryKey(t *testing.T) {
	text := fullExample()
	var visit func(table reflect.Type)
	visit = func(table reflect.Type) {
		for key, value := range keysOf(table) {
			if !regexp.MustCompile(`\b` + key + `( =|\])`).MatchString(text) {
				t.Errorf("the example lacks %s", key)
			}
			visit(value)
		}
	}
	visit(reflect.TypeFor[File]())
}

func TestFullExample(t *testing.T) {
	config := valid(t, fullExample(), Flags{})
	want := core.DefaultFees(market.EDGX)
	want.Codes[market.FeeB].FromDollar.PerShare = -2_000_000
	want.Codes[market.FeeBB] = core.Fee{FromDollar: core.Rate{PerShare: 2_900_000}, BelowDollar: core.Rate{OfValue: 250}}
	if *config.Core.Fees != want || !config.Store.Sync {
		t.Errorf("got fees %+v and storage %+v", config.Core.Fees, config.Store)
	}
	config.BOE, config.HTTP, config.Data, config.Core.Orders, config.Engine.Dedicated = "127.0.0.1:0", "", "", 100, false
	config.Feed = feed.Config{}
	config.Venues = nil                   // which would be dialled
	exchange, err := server.Start(config) // which applies the symbols and tables
	if err != nil {
		t.Fatal(err)
	}
	if err := exchange.Close(); err != nil || len(config.Setup) != 8 {
		t.Errorf("%d commands at the start, and %v at the end", len(config.Setup), err)
	}
}

func TestTheLargestFeesSuitTheCore(t *testing.T) {
	config := valid(t, "[fees.codes]\nx = {per_share='-1', percent='0.5', sub_dollar_percent='10'}", Flags{Orders: new(1)})
	engine, err := core.New(config.Core)
	if err != nil {
		t.Fatal(err)
	}
	if err := engine.Close(); err != nil {
		t.Error(err)
	}
}

func TestFaults(t *testing.T) {
	acme := memberTable("ACME", "1", "secret")
	for text, want := range map[string]string{
		"\n\n[listen]\nbeo = ''":                               `line 4: listen.beo: unknown key: the nearest is "boe"`,
		"[storge]":                                             `line 1: storge: unknown key: the nearest is "storage"`,
		"venue = 'EDGA'":                                       "line 1: venue: unknown key here: it belongs under rules",
		"[fees.codes]\nB = {pershare = '1'}":                   `the nearest is "per_share"`,
		"[fees.codes.B]\nper_share = 0.1":                      "line 2: fees.codes.B.per_share: must be a string in quotes",
		"[fees.codes]\nZZ = {}":                                `line 2: fees.codes.ZZ: "ZZ" is not one of`,
		"[fees.codes.B]\npercent = '0.0001'":                   "line 2: fees.codes.B.percent: \"0.0001\" has more than three",
		"[fees.codes.B]\npercent = '0.501'":                    "0.501 is not from -0.50 to 0.50",
		"[rules]\nvenue = 'NYSE'":                              `line 2: rules.venue: "NYSE" is not one of EDGA, EDGX`,
		"[rules]\nvenue = 'EDGA'\nVenue = 'EDGX'":              "line 3: rules.venue: already given on line 2",
		"[rules]\nwithout = ['ndz']":                           "line 2: rules.without: ",
		"[rules]\nlisted_only = true":                          "nothing could trade",
		"[capacity]\norders = 0":                               "line 2: capacity.orders: 0 is not from 1",
		"[capacity]\norders = '5'":                             "must be a whole number",
		"[day]\nrollover = '24:00'":                            "line 2: day.rollover: ",
		"[storage]\ndurability = 'disk'":                       "needs a data folder",
		"[routing]\npatience = '2'":                            "is not a duration",
		"[routing.tables]\nROUY = []":                          `"ROUY" is not one of`,
		"[routing.tables]\nROUT = ['BX', 'bx']":                "BX is listed twice",
		"[routing.tables]\ngeneral = ['EDGX']":                 "EDGX is this exchange",
		"[[symbols]]\nname='a'\n[[symbols]]\nname='A'":         "line 4: symbols[2].name: A is already symbols[1]",
		"[listen]\nboe = ':9400'":                              "the sandbox's password is public",
		"[listen]\nhttp = ':9480'\n" + acme:                    "line 2: listen.http: \":9480\" is not loopback",
		"[listen]\nhttp = '127.0.0.1:9400'":                    "port 9400 is BOE's too",
		acme + acme:                                            `line 7: members[2].sessions: "1" of "ACME" is given twice`,
		acme + "max_rate = -1":                                 "line 5: members[1].max_rate: -1 is not from 0",
		acme + "password = 'secret'":                           "line 5: members.password: a plain password is refused: run `lowlat config hash`",
		"[[members]]\npassword_hash = 'secret'":                "line 2: members[1].password_hash: a bcrypt hash is needed",
		"listen.boe=':1'\n" + memberTable("TEST", "1", "test"): "the sandbox's public credentials",
	} {
		_, err := resolve(text, Flags{})
		if err == nil || !strings.HasPrefix(err.Error(), "f.toml: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestFlagsOverride(t *testing.T) {
	const text = "rules.venue = 'EDGA'\nstorage.data = 'kept'\nports.true_min_qty = true\ncapacity.orders = 0"
	config := valid(t, text, Flags{Orders: new(5), TrueMinQty: new(false), Durability: new("none")})
	if config.Core.Venue != market.EDGA || config.Core.Orders != 5 || config.Sandbox.TrueMinQty || config.Data != "" {
		t.Errorf("got %+v", config)
	}
	if _, err := resolve(text, Flags{Orders: new(-1)}); err == nil || !strings.HasPrefix(err.Error(), "--orders: -1 ") {
		t.Errorf("a bad flag gives %v", err)
	}
}

func TestDataIsBesideTheFile(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "f"), []byte("storage.data = 'kept'"), 0o600); err != nil {
		t.Fatal(err)
	}
	if f, err := Load(filepath.Join(folder, "f")); err != nil || f.Storage.Data != filepath.Join(folder, "kept") {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestLogins(t *testing.T) {
	config := valid(t, "listen.boe = ':1'\n[ports]\nmax_rate = 7\nmax_order_qty = 9\ncancel_on_disconnect = false\n"+
		memberTable("ACME", "1", "one")+"firm = 'AC'\nmax_order_qty = 0\n"+memberTable("ACME", "2", "two")+"disabled = true", Flags{})
	traders, secret := AdmitTraders(&config)
	for login, want := range map[[3]string]boe.LoginStatus{
		{"ACME", "1", "one"}: 'A', {"ACME", "1", "two"}: 'N', {"ACME", "2", "two"}: 'D', {"ACME", "2", "one"}: 'N',
		{"ACME", "3", "two"}: 'S', {"ACME", "3", "bad"}: 'N',
		{"TEST", "1", "test"}: 'N', {"WHO", "1", "one"}: 'N', {"WHO", "1", "two"}: 'N',
		{traders, "SIM0", secret}: 'A', {traders, "SIM0", "test"}: 'N', {"ACME", "1", secret}: 'N',
	} {
		if _, got := config.Members(login[0], login[1], login[2]); got != want {
			t.Errorf("%q gives %c, want %c", login, got, want)
		}
	}
	want := exchange.Profile{Settings: exchange.Settings{KeepOrdersOnDisconnect: true}, Firm: [4]byte{'A', 'C'}, MaxRate: 7}
	if got, _ := config.Members("ACME", "1", "one"); got != want || config.Limits.FailedLogins != 10 {
		t.Errorf("got %+v and %+v", got, config.Limits)
	}
}

func TestHashPassword(t *testing.T) {
	if hash, err := HashPassword("0123456789"); err != nil || !bcryptHash.MatchString(hash) || !(&account{hash: hash}).opensWith("0123456789") {
		t.Errorf("got %q, %v", hash, err)
	}
	for _, password := range []string{"", "01234567890", "a b", "é"} {
		if _, err := HashPassword(password); err == nil {
			t.Errorf("%q is taken", password)
		}
	}
}

func TestRolloverAcrossClockChanges(t *testing.T) {
	for _, c := range []struct{ at, after, want string }{
		{"00:00", "2026-03-08T04:59:59Z", "2026-03-08T05:00:00Z"},
		{"00:00", "2026-03-08T05:00:00Z", "2026-03-09T04:00:00Z"},
		{"00:00", "2026-11-01T04:00:00Z", "2026-11-02T05:00:00Z"},
		{"02:30", "2026-03-08T05:00:00Z", "2026-03-08T07:30:00Z"},
		{"01:30", "2026-11-01T05:30:00Z", "2026-11-02T06:30:00Z"},
		{"20:00:05", "2027-01-01T01:00:05Z", "2027-01-02T01:00:05Z"},
	} {
		after, _ := time.Parse(time.RFC3339, c.after)
		if got := valid(t, "day.rollover = '"+c.at+"'", Flags{}).NextDayEnd(after).UTC().Format(time.RFC3339); got != c.want {
			t.Errorf("%+v gives %s", c, got)
		}
	}
}
