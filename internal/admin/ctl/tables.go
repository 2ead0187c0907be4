package ctl

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"lowlat/internal/admin"
	"lowlat/internal/admin/live"
	"lowlat/internal/admin/view"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/venues/away"
)

const clockLayout = "15:04:05.000000Z07:00"

func (p *page) status(s admin.Status) {
	clock := "real"
	if s.Clock != nil {
		clock = "set to " + *s.Clock
	}
	rows := [][]string{
		{"version", s.Version}, {"venue", s.Venue}, {"sandbox", yes(s.Sandbox)}, {"amendments", cmp.Or(list(s.Amendments...), "none")}, {"clock", clock},
		{"open orders", number(s.OpenOrders) + " of " + number(s.Capacity.Orders)}, {"symbols", number(s.Symbols) + " of " + number(s.Capacity.Symbols)},
	}
	for _, name := range slices.Sorted(maps.Keys(s.Services)) {
		rows = append(rows, []string{name, s.Services[name]})
	}
	p.columns(rows)
}

func condition(halted, shortSaleTest bool) string {
	return list(cmp.Or(when(halted, "halted"), "trading"), when(shortSaleTest, "short sale test"))
}

func (p *page) symbols(all []view.Symbol) {
	table(p, all, "No symbol is listed.", "SYMBOL,BID,ASK,LAST,VOLUME,STATE", func(s view.Symbol) []string {
		return []string{s.Symbol, price(s.Bid), price(s.Ask), price(s.Last), number(s.Volume), condition(s.Halted, s.ShortSaleTest)}
	})
}

func (p *page) book(b view.Book) {
	p.linef("%s: %s; NBBO %s x %s; away %s x %s; bands %s to %s; last %s; volume %d", b.Symbol, condition(b.Halted, b.ShortSaleTest),
		price(b.NBBO.Bid), price(b.NBBO.Ask), price(b.Away.Bid), price(b.Away.Ask), price(b.Bands.Low), price(b.Bands.High), price(b.Last), b.Volume)
	var rows [][]string
	for _, level := range slices.Backward(b.Asks) {
		rows = append(rows, rung("ask", level))
	}
	for _, level := range b.Bids {
		rows = append(rows, rung("bid", level))
	}
	table(p, rows, "The book is empty.", "SIDE,PRICE,DISPLAYED,HIDDEN,SLID,ORDERS", func(row []string) []string { return row })
	if b.Truncated {
		p.linef("There is more: raise --depth.")
	}
}

func rung(side string, l view.Level) []string {
	return []string{side, price(l.Price), number(l.Displayed), number(l.Hidden), number(l.Slid), number(l.Orders) + when(l.Partial, " or more")}
}

func (p *page) orders(found view.Orders) {
	table(p, found.Orders, "No order is open.", "ORDER,ID,MEMBER,SYMBOL,SIDE,QTY,OPEN,LIMIT,RANKED,SHOWN,TERMS", func(o view.Order) []string {
		return []string{
			o.OrderID, explain.Text(o.ClOrdID), explain.Text(o.Member), o.Symbol, o.Side, number(o.Qty), number(o.Open),
			price(o.Limit), price(o.Ranked), price(o.Shown), list(o.Terms, o.Held),
		}
	})
	if found.Truncated {
		p.linef("There are more: raise --limit, or give a symbol or --member.")
	}
}

func (p *page) story(s view.Story) {
	p.orders(view.Orders{Orders: []view.Order{s.Order}})
	p.linef("")
	table(p, s.Steps, "No step is remembered.", "TIME,RULE,WHAT HAPPENED", func(step view.Step) []string {
		return []string{clock(step.Time), step.Rule, strings.ReplaceAll(step.Text, "\n", " ")}
	})
	if len(s.Children) > 0 {
		p.linef("")
		table(p, s.Children, "", "CHILD,VENUE,QTY,PRICE,FILLED,STATE", func(c view.Child) []string {
			return []string{c.ID, c.Venue, number(c.Qty), price(c.Price), number(c.Filled), string(c.State)}
		})
	}
	p.linef("")
	p.linef("%s", strings.TrimSpace("The order is "+string(s.State)+". "+s.Note))
}

func clock(t time.Time) string { return t.Format(clockLayout) }

func (p *page) trades(all []view.Trade) {
	table(p, all, "Nothing has traded.", "TIME,SYMBOL,QTY,PRICE,TAKER,VENUE,EXEC", func(t view.Trade) []string {
		return []string{clock(t.Time), t.Symbol, number(t.Qty), price(t.Price), t.TakerSide, *cmp.Or(t.Venue, new("here")), t.ExecID}
	})
}

func (p *page) members(all []view.Member) {
	table(p, all, "No member has logged in.", "MEMBER,FIRM,CONNECTED,OPEN,RECEIVED,SENT,KILLED", func(m view.Member) []string {
		return []string{explain.Text(m.Member), explain.Text(m.Firm), yes(m.Connected), number(m.OpenOrders), number(m.Received), number(m.Sent), yes(m.Killed)}
	})
}

func (p *page) away(s away.State) {
	table(p, slices.Sorted(maps.Keys(s.Venues)), "No venue has joined.", "VENUE,DARK,ACCESSIBLE,LINKED,CHILDREN,SENT,FILLED,RETURNED,FAULTS", func(name string) []string {
		v := s.Venues[name]
		return []string{
			name, yes(v.Dark), yes(v.Accessible), yes(v.Linked), number(v.Children),
			number(v.SharesSent), number(v.SharesFilled), number(v.SharesReturned), list(number(v.Faults), v.LastFault),
		}
	})
	p.linef("")
	table(p, slices.Sorted(maps.Keys(s.Tables)), "There is no routing table.", "TABLE,VENUES", func(name string) []string {
		return []string{name, cmp.Or(list(s.Tables[name]...), absent)}
	})
	p.linef("")
	table(p, s.Children, "No child is out.", "CHILD,VENUE,SYMBOL,SIDE,PRICE,OPEN,TIF,AGE,STATE", func(c away.ChildState) []string {
		return []string{
			number(c.ID), c.Venue, c.Symbol, c.Side, cmp.Or(c.Price, "market"), number(c.Open), c.TimeInForce,
			(time.Duration(c.AgeMillis) * time.Millisecond).String(), list(when(c.Recalled, "recalled"), when(c.Stuck, "stuck")),
		}
	})
}

func (p *page) killed(k admin.Killed) {
	p.linef("Switched off: %s", cmp.Or(list(k.Firms...), "no firm"))
}

// results is laid out as `lowlat run` is.
func (p *page) results(answer live.Results) {
	for _, r := range answer.Results {
		p.linef("%4d  %s%s", r.Line, strings.ReplaceAll(r.Command, "\t", " "), when(r.OrderID != "", "  (order "+r.OrderID+")"))
		for _, event := range r.Events {
			for line := range strings.SplitSeq(event.Text, "\n") {
				p.linef("        %s", line)
			}
		}
		if len(r.Events) == 0 {
			p.linef("        %s", cmp.Or(when(r.OK, "done"), "refused: "+r.Error))
		}
	}
}
