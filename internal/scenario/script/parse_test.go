package script

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

func parse(t *testing.T, line string) Statement {
	t.Helper()
	s, err := new(Parser).Parse(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return s
}

func TestEveryInstructionReachesItsField(t *testing.T) {
	got := parse(t, "short s1 1,000 $10.5 gtd=15:30:00.25 hidden floor=200 range=100 book-only post-only nds iso aggressive super-aggressive "+
		"reprice=adjust-multi peg=mid-alt offset=-$0.01 discretion=.02 stop=9 min-each=300 firm=Acme stp=dc "+
		"route=dirc rti rtf drt to=byx,drk1 post-to=arca auctions=open,close symbol=brk.b")
	want := Statement{
		Action: Apply, Order: "s1", Firm: "Acme", PostTo: "ARCA", To: []string{"BYX", "DRK1"}, given: givenQty | givenPrice,
		Command: core.Command{
			Verb: core.Enter, Side: market.SellShort, Qty: 1000, Price: 105_000, Symbol: market.MustSymbol("BRK.B"),
			TimeInForce: core.GTD, Reprice: core.AdjustMulti,
			Instructions: core.Hidden | core.BookOnly | core.PostOnly | core.NDS | core.ISO | core.Aggressive | core.SuperAggressive | core.MinEach,
			Terms: core.Terms{
				Offset: -100, Discretion: 200, Stop: 90_000, Expire: core.Time(15*time.Hour + 30*time.Minute + 250*time.Millisecond),
				MaxFloor: 200, Range: 100, MinQty: 300, Peg: core.PegMidAlt, SelfTrade: core.Decrement,
				Route: router.Request{Strategy: router.DIRC, Options: router.RTI | router.RTF | router.DRT | router.Open | router.Close},
			},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func TestSpellingsOfOneStatement(t *testing.T) {
	for _, lines := range [][]string{
		{
			"buy B1 1000 10.50 ioc hidden", "\tBUY\tB1  1,000 $10.5 Hidden IOC hidden# note", "buy\u00a0B1 1000.0 10.500000 tif=ioc hidden",
			`{"price":10.5,"cmd":"Buy","id":"B1","qty":1000,"tif":"ioc","hidden":true,"nds":false} # note`,
		},
		{
			"sell 7 1 market route=DIRC to=BYX,BZX", "sell 7 1 MARKET route = dirc to= byx , bzx",
			`{"cmd":"sell","id":7,"qty":"1","price":"market","route":"DIRC","to":["BYX","BZX"]}`,
		},
		{"quote NYSE bid=1000x1000", "Quote nyse BID = $1,000.00 X 1,000", `{"cmd":"quote","venue":"nyse","bid":"1000x1000"}`},
		{"venue EDGA without=nds,drt seed=7", "venue edga seed=7 without=DRT, nds", `{"cmd":"venue","venue":"EDGA","without":"nds,drt","seed":7}`},
		{"cancel YQ==", `{"cmd":"cancel","id":"YQ=="}`},
		{"bands off", "bands OFF", `{"cmd":"bands","off":true}`},
		{"time 09:30:00", "time 9:30", `{"cmd":"time","time":"09:30:00.000"}`},
		{"access BYX on", `{"cmd":"access","venue":"BYX","state":"on"}`},
		{"", "  # only a comment"},
	} {
		for _, line := range lines[1:] {
			if got, want := parse(t, line), parse(t, lines[0]); !reflect.DeepEqual(got, want) {
				t.Errorf("%s\n got %+v\nwant %+v", line, got, want)
			}
		}
	}
}

func TestHashInsideJSONStringIsText(t *testing.T) {
	if got := parse(t, `{"cmd":"cancel","id":"a\"#1"} # "note`).Order; got != `a"#1` {
		t.Errorf("the ID is %q", got)
	}
}

func TestParseErrors(t *testing.T) {
	for line, want := range map[string]string{
		"byu B1 100 10":                  `command "byu" is unknown; did you mean "buy"?`,
		"QOUTE NYSE":                     `did you mean "quote"?`,
		"frobnicate":                     `command "frobnicate" is not one of buy, sell,`,
		"buy B1 100 10 hiden":            `instruction "hiden" is unknown; did you mean "hidden"?`,
		"buy B1 100 10 post_only":        `did you mean "post-only"?`,
		"buy B1 100 10 peg=primry":       `peg "primry" is unknown; did you mean "primary"?`,
		"buy B1 100 10 reprice=ajust":    `did you mean "adjust"?`,
		"buy B1 100 10 auctions=clsoe":   `did you mean "close"?`,
		"venue EDGX without=subdollar":   `did you mean "sub-dollar"?`,
		"venue NYSE":                     `venue "NYSE" is not one of EDGX, EDGA`,
		"replace B1 prize=10":            `replace: "prize" is unknown; did you mean "price"?`,
		"buy B1 100":                     "price is missing; write buy ID QTY PRICE",
		"replace qty=100":                "id is missing",
		"buy B1 10.00 100":               `qty "10.00" is not a whole number of shares`,
		"buy B1 1.000 10":                `qty "1.000" is not a whole number`,
		"buy B1 100 10,50":               `price "10,50" is not an amount of dollars`,
		"buy B1 100 0,500":               `price "0,500" is not an amount of dollars`,
		"buy B1 100 mrket":               `neither an amount of dollars nor "market"`,
		"buy B1 0 -1 floor":              "floor needs a value",
		"buy B1 100 10 hidden=no":        "hidden takes no value",
		"buy B1 100 10 to=BYX,":          `to "" is not a venue's name`,
		"cancel B1 B2":                   `"B2" is more than this command takes`,
		"replace B1 qty=1 qty=2":         "qty comes twice",
		"quote NYSE bid=10.00":           "is not PRICExQTY",
		"quote NYSE bid=10.00001x100":    "more than 4 decimals",
		"quote NYSE bid=10x-1":           `bid "-1" is negative`,
		"last market":                    "is not an amount of dollars",
		"bands 9 10 off":                 "cannot go with off",
		"time 25:00:00":                  "is not a time of day",
		"ssr yes":                        "is not one of on, off",
		"symbol ABC tier=3":              `tier "3" is not one of 1, 2`,
		"symbol ABC lot=0":               `lot "0" is zero`,
		"symbol ABCDEFGHI":               "is not a symbol",
		"\x1b[2J":                        `"\x1b[2J"`,
		`{"cmd":"buy"`:                   "not valid JSON",
		`{"id":"B1"}`:                    `is not an object with a "cmd"`,
		`{"cmd":"cancel"}`:               `key "id" is missing`,
		`{"cmd":"cancel","id":""}`:       "id needs a value",
		`{"cmd":"cancel","id":[1]}`:      "is not a string or a number",
		`{"cmd":"book","cmd":"halt"}`:    `key "cmd" comes twice`,
		`{"cmd":"buy","postonly":true}`:  `did you mean "post-only"?`,
		`{"cmd":"buy","hidden":"false"}`: "is not true or false",
	} {
		if _, err := new(Parser).Parse(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v; want %s", line, err, want)
		}
	}
}

func TestFormsAndKeysAgree(t *testing.T) {
	var used []string
	for _, f := range forms {
		used = slices.Concat(used, f.meaning.needs, f.meaning.options)
	}
	for _, name := range used {
		if k := keys[name]; (k.flag == nil) == (k.value == nil) {
			t.Errorf("%s must be either a flag or take a value", name)
		}
	}
	for name := range keys {
		if !slices.Contains(used, name) {
			t.Errorf("no command takes %s", name)
		}
	}
}
