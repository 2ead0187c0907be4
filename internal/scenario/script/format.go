package script

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// Format writes a valid command as the line that means it in a recorded, always open market. Order names the command's order.
func Format(c *core.Command, order string) string {
	var p phrase
	switch c.Verb {
	case core.Enter:
		p.begin(spell(sides, c.Side), order, c.Qty, limitText(c))
		p.instructions(c)
		p.terms(c)
		p.route(&c.Terms.Route)
	case core.Replace:
		p.begin("replace", order)
		p.add("qty", fmt.Sprint(c.Qty))
		p.add("price", limitText(c))
		p.add("side", spell(sides, c.Side))
		p.add("floor", unlessZero(c.Terms.MaxFloor))
		p.add("stop", unlessZero(c.Terms.Stop))
	case core.Cancel:
		p.begin("cancel", order)
	case core.Revoke:
		p.begin("revoke", order)
	case core.List, core.Quote, core.Bands, core.PriceTest, core.Halt, core.Sale, core.Auctions, core.Continue:
		p.symbolNews(c, &c.Input)
	default:
		p.otherNews(c, &c.Input)
	}
	return p.String()
}

// FormatVenue writes the line that starts a recorded, always open market with these rules.
func FormatVenue(config core.Config) string {
	var p phrase
	var without []string
	for a := core.Amendments(1); a&core.AllAmendments != 0; a <<= 1 {
		if config.Without&a != 0 {
			without = append(without, a.String())
		}
	}
	p.begin("venue", config.Venue)
	p.add("without", strings.Join(without, ","))
	p.add("seed", fmt.Sprint(config.Seed))
	p.flag("always-open", true)
	p.flag("recorded", true)
	return p.String()
}

// phrase is a line being written.
type phrase struct {
	command  string
	settings []setting
	bare     int // how many of the settings go without their keys
}

func (p *phrase) begin(command string, needs ...any) {
	form, _ := lookUp(forms, command)
	p.command, p.bare = command, len(needs)
	for i := range min(len(needs), len(form.needs)) {
		p.add(form.needs[i], fmt.Sprint(needs[i]))
	}
}

// add leaves out an empty value.
func (p *phrase) add(key, text string) {
	if text != "" {
		p.settings = append(p.settings, setting{key, text})
	}
}

func (p *phrase) flag(key string, on bool) {
	if on {
		p.settings = append(p.settings, setting{key: key})
	}
}

// String gives text, unless a symbol has a mark that text would take for its own.
func (p *phrase) String() string {
	words := []string{p.command}
	for i, s := range p.settings {
		switch {
		case (s.key == "symbol" || s.key == "group") && strings.ContainsAny(s.text, "#=, "):
			return p.json()
		case i < p.bare || s.key == "venues" && p.command == "table":
			words = append(words, s.text)
		default:
			words = append(words, s.String())
		}
	}
	return strings.Join(words, " ")
}

func (p *phrase) json() string {
	line := `{"cmd":"` + p.command + `"`
	for _, s := range p.settings {
		value := []byte("true")
		if s.text != "" {
			value, _ = json.Marshal(s.text) // a string cannot fail
		}
		line += fmt.Sprintf(",%q:%s", s.key, value)
	}
	return line + "}"
}

var instructionWords = []word[core.Instructions]{
	{"hidden", core.Hidden}, {"book-only", core.BookOnly}, {"post-only", core.PostOnly}, {"nds", core.NDS},
	{"iso", core.ISO}, {"aggressive", core.Aggressive}, {"super-aggressive", core.SuperAggressive},
}

func (p *phrase) instructions(c *core.Command) {
	p.add("symbol", c.Symbol.String())
	switch c.TimeInForce {
	case core.GTD:
		p.add("gtd", dated(c.Terms.Expire))
	case core.PTD:
		p.add("ptd", dated(c.Terms.Expire))
	default:
		p.flag(spell(timesInForce, c.TimeInForce), c.TimeInForce != core.Day)
	}
	for _, w := range instructionWords {
		p.flag(w.text, c.Instructions.Has(w.meaning))
	}
	if c.Reprice != core.Slide {
		p.add("reprice", spell(reprices, c.Reprice))
	}
}

func (p *phrase) terms(c *core.Command) {
	t := &c.Terms
	p.add("floor", unlessZero(t.MaxFloor))
	p.add("range", unlessZero(t.Range))
	p.add("peg", spell(pegs, t.Peg))
	p.add("offset", unlessZero(t.Offset))
	p.add("discretion", unlessZero(t.Discretion))
	p.add("stop", unlessZero(t.Stop))
	if c.Instructions.Has(core.MinEach) {
		p.add("min-each", fmt.Sprint(t.MinQty))
	} else {
		p.add("min", unlessZero(t.MinQty))
	}
	if t.Firm != 0 {
		p.add("firm", "F"+strconv.FormatUint(uint64(t.Firm), 16))
	}
	p.add("stp", spell(selfTrades, t.SelfTrade))
	if t.Group != 0 {
		p.add("group", string(rune(t.Group)))
	}
}

func (p *phrase) route(r *router.Request) {
	p.add("route", unlessZero(r.Strategy))
	p.flag("rti", r.Options.Has(router.RTI))
	p.flag("rtf", r.Options.Has(router.RTF))
	p.flag("drt", r.Options.Has(router.DRT))
	p.add("to", venueList(r.To[:]))
	p.add("post-to", unlessZero(r.PostTo))
	p.add("auctions", auctionList(r.Options))
}

func (p *phrase) symbolNews(c *core.Command, news *core.Input) {
	switch c.Verb {
	case core.List:
		p.begin("symbol", c.Symbol)
		p.add("listing", unlessZero(news.Venue))
		p.add("lot", unlessZero(news.Lot))
		p.add("tier", unlessZero(news.Tier))
		return
	case core.Quote:
		p.begin("quote", news.Venue)
		p.add("bid", quoteText(news.Bid))
		p.add("ask", quoteText(news.Ask))
		p.flag("more", news.More)
	case core.Bands:
		if p.begin("bands", news.Low, news.High); news.Low == 0 && news.High == 0 {
			p.settings, p.bare = []setting{{key: "off"}}, 0
		}
	case core.PriceTest:
		p.begin("ssr", spell(states, news.On))
	case core.Halt:
		p.begin(spell([]word[bool]{{"halt", true}, {"resume", false}}, news.On))
	case core.Sale:
		p.begin("last", c.Price)
	case core.Auctions:
		p.begin("taking")
		p.add("auctions", auctionList(news.Auctions))
	default:
		p.begin("continue")
	}
	p.add("symbol", c.Symbol.String())
}

func (p *phrase) otherNews(c *core.Command, news *core.Input) {
	switch c.Verb {
	case core.Access:
		p.begin("access", news.Venue, spell(states, news.On))
	case core.Clock:
		p.begin("time", dated(news.Time))
	case core.TestFees:
		p.begin("fees")
		p.add("remove", news.Remove.String())
		p.add("add", news.Add.String())
	case core.Join:
		p.begin("join", news.Venue)
		p.flag("dark", news.On)
	case core.SetTable:
		p.begin("table", cmp.Or(unlessZero(news.Strategy), "general"))
		p.add("venues", venueList(news.Table.Venues()))
	case core.AwayFill:
		p.begin("answer", c.ID, news.Venue, c.Qty, c.Price)
		p.add("leaves", unlessZero(news.Leaves))
		p.flag("added", news.Added)
		p.flag("took-quote", news.TookQuote)
		p.flag("more", news.More)
	case core.AwayReturn:
		p.begin("return", c.ID, news.Venue, c.Qty)
		p.flag("more", news.More)
	case core.Abandon:
		p.begin("abandon", c.ID)
	case core.EndDay:
		p.begin("end-day")
	case core.Sessions:
		if p.begin("sessions", dated(news.Time)); !news.On {
			*p = phrase{command: "time", settings: []setting{{key: "off"}}}
		}
	case core.Reset:
		p.begin("reset")
		p.add("venues", venueList(news.Table.Venues()))
	}
}

// spell is lookUp the other way. It gives "" for a meaning that has no word.
func spell[Meaning comparable](known []word[Meaning], meaning Meaning) string {
	for _, w := range known {
		if w.meaning == meaning {
			return w.text
		}
	}
	return ""
}

func unlessZero[Value comparable](value Value) string {
	if value == *new(Value) {
		return ""
	}
	return fmt.Sprint(value)
}

func limitText(c *core.Command) string {
	if c.Instructions.Has(core.Market) {
		return "market"
	}
	return c.Price.String()
}

func quoteText(q market.Quote) string {
	if q == (market.Quote{}) {
		return ""
	}
	return fmt.Sprintf("%vx%d", q.Price, q.Qty)
}

func dated(t core.Time) string { return time.Unix(0, int64(t)).UTC().Format(time.RFC3339Nano) }

func venueList(venues []market.Venue) string {
	var names []string
	for _, venue := range venues {
		if venue != 0 {
			names = append(names, venue.String())
		}
	}
	return strings.Join(names, ",")
}

func auctionList(set router.Options) string {
	var names []string
	for _, w := range auctions {
		if set.Has(w.meaning) {
			names = append(names, w.text)
		}
	}
	return strings.Join(names, ",")
}
