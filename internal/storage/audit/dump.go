package audit

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"lowlat/internal/exchange"
	"lowlat/internal/scenario/explain"
)

// Filter chooses what a dump shows. All of its fields that are set must hold.
type Filter struct {
	Order  string // a ClOrdID that the order had at any time, or its OrderID
	Symbol string
	Member string // USERNAME or USERNAME/SUBID
	Day    uint32
}

// Entry is a line of a dump: an input, or one thing that came of it.
type Entry struct {
	Input  uint64  `json:"input"`
	Day    uint32  `json:"day"`
	Time   string  `json:"time"`
	Event  string  `json:"event"`
	Symbol string  `json:"symbol,omitempty"`
	Who    []party `json:"who,omitempty"`
	Qty    uint32  `json:"qty,omitempty"`
	Price  string  `json:"price,omitempty"`
	Rule   string  `json:"rule,omitempty"`
	Text   string  `json:"text"`
}

type dump struct {
	narrator
	Filter
	followed map[uint64]bool // OrderIDs
	out      *bufio.Writer
	asJSON   bool
}

// Dump writes the inputs that pass the filter, and what came of them.
func (f *Folder) Dump(out io.Writer, filter Filter, asJSON bool) (err error) {
	d := &dump{Filter: filter, out: bufio.NewWriter(out), asJSON: asJSON}
	if d.followed, err = f.follow(filter); err != nil && len(d.followed) == 0 {
		return err
	}
	return cmp.Or(d.narrate(f, filter.Day, d.print), d.out.Flush())
}

// follow takes a replay of its own, since an order may get the ClOrdID only by a later modify.
func (f *Folder) follow(filter Filter) (map[uint64]bool, error) {
	followed := map[uint64]bool{}
	if filter.Order == "" {
		return followed, nil
	}
	for _, base := range []int{10, 36} {
		if id, err := strconv.ParseUint(filter.Order, base, 64); err == nil && id != 0 {
			followed[id] = true
		}
	}
	h := history{onEvent: func(e *exchange.Event) {
		if e.Happened() != nil && e.Order != nil && e.Order.ClOrdID.String() == filter.Order {
			followed[e.Order.ID] = true
		}
	}}
	return followed, h.play(f, filter.Day, filter.Day)
}

// print shows the input with any of its outcomes that pass.
func (d *dump) print(input Entry, outcomes []Entry) {
	outcomes = slices.DeleteFunc(outcomes, func(e Entry) bool { return !d.passes(&e) })
	if len(outcomes) == 0 && !d.passes(&input) {
		return
	}
	if d.asJSON {
		encoder := json.NewEncoder(d.out)
		for _, e := range slices.Concat([]Entry{input}, outcomes) {
			_ = encoder.Encode(e) // Flush reports it
		}
		return
	}
	sender := "-"
	if len(input.Who) != 0 {
		sender = explain.Text(input.Who[0].Member)
	}
	fmt.Fprintf(d.out, "%d  day %d  %s  %s  %s\n", input.Input, input.Day, input.Time, sender, explain.Printable(input.Text))
	for _, e := range outcomes {
		fmt.Fprintf(d.out, "    %s\n", strings.ReplaceAll(e.Text, "\n", "\n      "))
	}
}

func (d *dump) passes(e *Entry) bool {
	if d.Symbol != "" && !strings.EqualFold(d.Symbol, e.Symbol) {
		return false
	}
	return d.Order == "" && d.Member == "" || slices.ContainsFunc(e.Who, d.wants)
}

func (d *dump) wants(p party) bool {
	return (d.Member == "" || p.Member == d.Member || strings.HasPrefix(p.Member, d.Member+"/")) &&
		(d.Order == "" || p.ClOrdID == d.Order || d.followed[p.OrderID])
}
