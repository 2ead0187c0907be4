package config

import (
	"strings"
	"testing"

	"lowlat/internal/scenario/input"
)

func TestTypedFileIsMended(t *testing.T) {
	for _, text := range []string{
		"[Rules] # B\xf6rse\nvenue\xa0= \x93EDGA\x94\nlisted_only = TRUE\n[capacity]\norders = 20,000 # x\n[ports]\nmax_notional = $1,000.5\n[storage]\ndata = 'a #\x96b'",
		"[rules]\nvenue = ‘EDGA’\nlisted_only = True\n[capacity]\norders = 20\u00a0000\n[ports]\nmax_notional = \"$1,000.5\"\n[storage]\ndata = “a #–b”",
	} {
		source, _ := input.New("f", strings.NewReader(text))
		f, err := read(source)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		notional := new(checker).notional("", *f.Ports.MaxNotional)
		if f.Rules.Venue != "EDGA" || !f.Rules.ListedOnly || f.Capacity.Orders != 20_000 || notional != 10_005_000 || f.Storage.Data != "a #–b" {
			t.Errorf("%q gives %+v, with a notional of %v", text, f, notional)
		}
	}
}

func TestDoubtfulNumberIsNotMended(t *testing.T) {
	for _, value := range []string{"20,00", "20.000", "$20"} {
		source, _ := input.New("f", strings.NewReader("[capacity]\norders = "+value))
		if _, err := read(source); err == nil || !strings.HasPrefix(err.Error(), "f: line 2: ") {
			t.Errorf("%s: got %v", value, err)
		}
	}
}
