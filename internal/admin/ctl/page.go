package ctl

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf16"

	"lowlat/core/market"
	"lowlat/internal/admin/view"
	"lowlat/internal/scenario/explain"
)

// A page is output for a terminal. All that goes in is made printable, so no member's text can move the cursor or forge a row.
type page struct{ text strings.Builder }

func (p *page) String() string { return p.text.String() }

func (p *page) linef(format string, args ...any) {
	p.text.WriteString(explain.Printable(fmt.Sprintf(format, args...)) + "\n")
}

// json escapes what JSON allows raw but a terminal obeys, such as DEL and the C1 controls. Those can only stand within strings.
func (p *page) json(raw []byte) {
	for _, r := range string(raw) {
		if r < ' ' || unicode.IsPrint(r) {
			p.text.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&p.text, `\u%04x`, unit)
		}
	}
}

// table has a row for each item, or else says none. The headings are separated by commas.
func table[Item any](p *page, items []Item, none, headings string, row func(Item) []string) {
	if len(items) == 0 {
		p.linef("%s", none)
		return
	}
	rows := [][]string{strings.Split(headings, ",")}
	for _, item := range items {
		rows = append(rows, row(item))
	}
	p.columns(rows)
}

func (p *page) columns(rows [][]string) {
	var aligned strings.Builder
	out := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(out, explain.Printable(cell), "\t")
		}
		fmt.Fprintln(out)
	}
	_ = out.Flush() // a Builder takes every write
	for line := range strings.Lines(aligned.String()) {
		p.text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
}

const absent = "-"

func price(p view.Price) string {
	if p == 0 {
		return absent
	}
	return market.Price(p).String()
}

func number[Number ~int | ~int64 | ~uint32 | ~uint64](n Number) string { return fmt.Sprintf("%d", n) }

func when(truth bool, text string) string {
	if truth {
		return text
	}
	return ""
}

func yes(truth bool) string { return cmp.Or(when(truth, "yes"), "no") }

// list joins the texts that are not empty.
func list(texts ...string) string {
	var kept []string
	for _, text := range texts {
		if text != "" {
			kept = append(kept, text)
		}
	}
	return strings.Join(kept, ", ")
}
