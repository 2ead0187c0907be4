package audit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/scenario/script"
	"lowlat/internal/storage/journal"
	"lowlat/wire/boe"
)

// scriptTrades runs a script as `lowlat run --json` does, and gives each trade's price, size and fees.
func (r *rig) scriptTrades(text io.Reader) (trades []string) {
	var out bytes.Buffer
	r.must(script.Run(text, &out, script.Options{JSON: true}))
	for line := range bytes.Lines(out.Bytes()) {
		var e struct {
			Event, Price, Fee string
			Qty               int
			BuyFee            string `json:"buy_fee"`
			SellFee           string `json:"sell_fee"`
		}
		if r.must(json.Unmarshal(line, &e)); e.Event == "trade" || e.Event == "away-fill" {
			trades = append(trades, fmt.Sprintln(e.Price, e.Qty, e.Fee+e.BuyFee+e.SellFee))
		}
	}
	return trades
}

func TestAnExportedScriptGivesTheDaysTrades(t *testing.T) {
	for seed, rules := range []core.Config{{}, {Venue: market.EDGA, Without: core.AmendNDS | core.AmendSubDollar, Seed: 7}} {
		r, random := newRig(t, rules), rand.New(rand.NewPCG(uint64(seed), 1))
		r.trade(random, 1500)
		r.nextDay()
		r.trade(random, 300)
		folder := r.stop()
		for day := uint32(1); day <= 2; day++ {
			var want []string
			routed := 0
			for _, row := range r.trades(folder, day) {
				if want = append(want, fmt.Sprintln(row[4], row[5], row[9]+row[13])); row[6] == "" || row[10] == "" {
					routed++
				}
			}
			var text bytes.Buffer
			warnings, err := folder.ExportScript(&text, day)
			r.must(err)
			if got := r.scriptTrades(&text); !slices.Equal(got, want) || len(warnings) != 0 || routed == 0 || routed == len(want) {
				t.Errorf("seed %d, day %d: %d trades, want %d of which %d routed; %q", seed, day, len(got), len(want), routed, warnings)
			}
		}
		r.must(folder.Dump(io.Discard, Filter{}, false))
	}
}

func TestAScriptSaysWhatItLacks(t *testing.T) {
	r := newRig(t, core.Config{})
	r.send(0, limit("left", boe.Buy, 100, ten))
	r.apply(&engine.Input{Kind: engine.StartDay})
	r.send(1, limit("takes", boe.Sell, 100, ten))
	var text bytes.Buffer
	warnings, err := r.stop().ExportScript(&text, 0)
	if r.must(err); len(warnings) != 2 || !strings.Contains(warnings[0], "1 open orders") || strings.Count(text.String(), "# WARNING") != 2 {
		t.Errorf("got %q and\n%s", warnings, &text)
	}
}

// smallDay has a trade under a ClOrdID that its own modify gave, a bystander, and a reject that the core never sees.
func smallDay(t *testing.T) *rig {
	r := newRig(t, core.Config{})
	r.send(0, limit("=1+1", boe.Sell, 100, ten))
	r.send(1, limit("first", boe.Buy, 100, ten-market.Cent))
	r.send(1, limit("other", boe.Buy, 100, market.Dollar))
	r.send(1, modify("first", "-2", 100, ten))
	r.send(0, limit("bad\x1b", boe.Buy, 100, ten))
	return r
}

func TestTradesAreSafeInASpreadsheet(t *testing.T) {
	r := smallDay(t)
	rows := r.trades(r.stop(), 0)
	if len(rows) != 1 || strings.Join(slices.Concat(rows[0][2:8], rows[0][10:12], rows[0][14:]), " ") != "8589934593 XYZ 10.00 100 BERT/0001 '-2 ANNA/0001 '=1+1 buy EDGX" {
		t.Errorf("got %q", rows)
	}
	for _, text := range []string{"+1", "@a", "007", "1E5", "1-2", "123456789012", "'a", "MAR1", "true", "\tx"} {
		if cell(text) != "'"+text {
			t.Errorf("%q is left as it is", text)
		}
	}
}

func TestDumpFilters(t *testing.T) {
	r := smallDay(t)
	folder := r.stop()
	for _, c := range []struct {
		Filter
		has, lacks string
	}{
		{Filter{Order: "-2"}, "buy first 100 9.99", "other"},
		{Filter{Order: "first"}, "-2 buys 100 from =1+1", "other"},
		{Filter{Order: "4503599627370499"}, "buy other", "first"},
		{Filter{Member: "ANNA"}, `rejects the request "bad\x1b"`, "\x1b"},
		{Filter{Member: "ANNA/0001"}, "buys 100 from =1+1", "other"},
		{Filter{Symbol: "xyz", Day: 1}, "[11.9(a)", "logs in"},
	} {
		var out strings.Builder
		if r.must(folder.Dump(&out, c.Filter, false)); !strings.Contains(out.String(), c.has) || strings.Contains(out.String(), c.lacks) {
			t.Errorf("%+v gives\n%s", c.Filter, &out)
		}
	}
	r.fails(folder.Dump(io.Discard, Filter{Day: 2}, true), "no day 2")
}

func (r *rig) fails(err error, want string) {
	if r.Helper(); err == nil || !strings.Contains(err.Error(), want) {
		r.Errorf("got %v, want %q", err, want)
	}
}

// spoil flips a byte, and gives the way to put it back.
func (r *rig) spoil(name string, at int) (mend func()) {
	path := filepath.Join(r.dir, name)
	data, err := os.ReadFile(path)
	r.must(err)
	spoilt := append(slices.Clone(data), make([]byte, max(0, at+1-len(data)))...)
	spoilt[at] ^= 0x55
	r.must(os.WriteFile(path, spoilt, 0o600))
	return func() { r.must(os.WriteFile(path, data, 0o600)) }
}

func TestVerify(t *testing.T) {
	r := smallDay(t)
	folder := r.stop()
	report, err := folder.Verify()
	if r.must(err); report.Inputs != 7 || report.Trades != 1 || report.OpenOrders != 1 || report.Days != 1 || report.Torn != nil {
		t.Errorf("got %+v", report)
	}
	end, err := journal.Read(folder.dir, 0, journal.Everything, func(*journal.Batch) error { return nil })
	r.must(err)
	for _, name := range []string{end.Segment, folder.snapshots[0].Name, folder.snapshots[1].Name} {
		mend := r.spoil(name, 100)
		_, err = r.open().Verify()
		r.fails(err, name)
		r.fails(err, "offset")
		mend()
	}

	r.spoil(end.Segment, end.Offset+2)
	if report, err = r.open().Verify(); err != nil || report.Torn == nil || report.Torn.Offset != end.Offset {
		t.Errorf("a torn tail gives %+v, %v", report, err)
	}
	lock, err := disk.OS(r.dir).Lock()
	r.must(err)
	if report, err = r.open().Verify(); err != nil || !report.Live || report.Torn != nil {
		t.Errorf("a running server's gives %+v, %v", report, err)
	}
	r.must(lock.Close())

	r.must(os.Truncate(filepath.Join(r.dir, end.Segment), 200))
	_, err = r.open().Verify()
	r.fails(err, "the journal ends before")
}

func TestOpenNamesWhatIsWrongWithAFolder(t *testing.T) {
	r := &rig{T: t, dir: t.TempDir()}
	_, err := Open(filepath.Join(r.dir, "missing"))
	r.fails(err, "no such file")
	_, err = Open(r.dir)
	r.fails(err, "is empty")
	r.must(os.WriteFile(filepath.Join(r.dir, "notes.txt"), nil, 0o600))
	_, err = Open(r.dir)
	r.fails(err, "not a lowlat data folder")
}
