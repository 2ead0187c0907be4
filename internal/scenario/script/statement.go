// Package script owns the language of `lowlat run`, and keeps three jobs apart.
// A Parser reads a line, text or JSON, into a Statement. A Resolver turns a Statement's
// names into a core.Command, which a Stage sees answered, and a Client gives to the exchange. A printer words the result.
package script

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// Action says what a Statement asks of whoever plays it.
type Action uint8

// The zero Action, of a blank line or a comment, asks nothing.
const (
	Apply        Action = iota + 1 // give Command to the engine
	Restart                        // start afresh with Config
	ShowBook                       // list the orders in Command.Symbol
	ShowChildren                   // list the children that are out
	SetDark                        // set a dark venue's liquidity: Command is as for a Quote
	Hold                           // keep children in flight
	Release                        // deliver them, and end the hold
	RunAuction                     // the listing market's Auction trades Command.Qty at Command.Price
)

// Statement is one parsed line. It depends on no earlier line: names are still names.
type Statement struct {
	Action  Action
	Command core.Command // without the numbers that the names below stand for; a zero Symbol is the current one
	Config  core.Config  // Venue, Without and Seed
	Auction router.TimeInForce

	AlwaysOpen bool // a Restart with no trading sessions
	Recorded   bool // a Restart with no simulated away market

	Order  string
	Firm   string
	Venue  string // Command.Input.Venue, in capitals as the next three are
	PostTo string
	To     []string
	Table  []string

	// Fault is a rule that an order or a replace breaks in a way that a Command cannot hold,
	// such as a negative size. The statement is to be rejected, not applied.
	Fault string

	given optional
}

// optional is a set of the values that keep their old setting unless a statement gives them.
type optional uint8

const (
	givenQty optional = 1 << iota
	givenPrice
	givenRemove
	givenAdd
)

// isOrder reports whether the statement is one that an exchange rejects, rather than an input that must be right.
func (s *Statement) isOrder() bool {
	return s.Command.Verb == core.Enter || s.Command.Verb == core.Replace
}

// form is the grammar of one command.
type form struct {
	start   Statement
	needs   []string // keys whose values a text line gives bare, in this order
	options []string
	bare    string // an option whose value a text line gives without its key
	instead string // a flag among the options that stands in for all the needs
}

var forms = []word[form]{
	{"buy", orderForm(market.Buy)},
	{"sell", orderForm(market.Sell)},
	{"short", orderForm(market.SellShort)},
	{"exempt", orderForm(market.SellShortExempt)},
	{"replace", form{start: applying(core.Replace), needs: []string{"id"}, options: []string{"qty", "price", "side", "floor", "stop"}}},
	{"cancel", form{start: applying(core.Cancel), needs: []string{"id"}}},
	{"revoke", form{start: applying(core.Revoke), needs: []string{"id"}}},
	{"end-day", form{start: applying(core.EndDay)}},
	{"book", form{start: Statement{Action: ShowBook}, options: []string{"symbol"}}},
	{"venue", form{start: Statement{Action: Restart}, needs: []string{"venue"}, options: []string{"without", "seed", "always-open", "recorded"}}},
	{"fees", form{start: applying(core.TestFees), options: []string{"remove", "add"}}},
	{"symbol", form{start: applying(core.List), needs: []string{"symbol"}, options: []string{"listing", "lot", "tier"}}},
	{"time", form{start: applying(core.Clock), needs: []string{"time"}, options: []string{"off"}, instead: "off"}},
	{"sessions", sessionsForm()},
	{"reset", form{start: applying(core.Reset), options: []string{"venues"}}},
	{"quote", form{start: applying(core.Quote), needs: []string{"venue"}, options: []string{"bid", "ask", "more", "symbol"}}},
	{"dark", form{start: Statement{Action: SetDark}, needs: []string{"venue"}, options: []string{"bid", "ask", "symbol"}}},
	{"hold", form{start: Statement{Action: Hold}}},
	{"release", form{start: Statement{Action: Release}}},
	{"auction", form{start: Statement{Action: RunAuction}, needs: []string{"auction", "price", "qty"}, options: []string{"symbol"}}},
	{"table", form{start: applying(core.SetTable), needs: []string{"strategy"}, options: []string{"venues"}, bare: "venues"}},
	{"children", form{start: Statement{Action: ShowChildren}}},
	{"abandon", form{start: applying(core.Abandon), needs: []string{"child"}}},
	{"access", form{start: applying(core.Access), needs: []string{"venue", "state"}}},
	{"bands", form{start: applying(core.Bands), needs: []string{"low", "high"}, options: []string{"off", "symbol"}, instead: "off"}},
	{"ssr", form{start: applying(core.PriceTest), needs: []string{"state"}, options: []string{"symbol"}}},
	{"halt", haltForm(true)},
	{"resume", haltForm(false)},
	{"last", form{start: applying(core.Sale), needs: []string{"price"}, options: []string{"symbol"}}},
	{"join", form{start: applying(core.Join), needs: []string{"venue"}, options: []string{"dark"}}},
	{"taking", form{start: applying(core.Auctions), options: []string{"auctions", "symbol"}}},
	{"answer", form{
		start: applying(core.AwayFill), needs: []string{"child", "venue", "qty", "price"}, options: []string{"leaves", "added", "took-quote", "more"},
	}},
	{"return", form{start: applying(core.AwayReturn), needs: []string{"child", "venue", "qty"}, options: []string{"more"}}},
	{"continue", form{start: applying(core.Continue), options: []string{"symbol"}}},
}

var instructions = []string{
	"day", "ioc", "fok", "gtx", "gtd", "rho", "pre", "ptx", "ptd", "tif",
	"hidden", "floor", "range",
	"book-only", "post-only", "nds", "iso", "aggressive", "super-aggressive", "reprice",
	"peg", "offset", "discretion", "stop", "min", "min-each",
	"firm", "stp", "group",
	"route", "rti", "rtf", "drt", "to", "post-to", "auctions",
	"symbol",
}

func applying(verb core.Verb) Statement {
	return Statement{Action: Apply, Command: core.Command{Verb: verb}}
}

func orderForm(side market.Side) form {
	f := form{start: applying(core.Enter), needs: []string{"id", "qty", "price"}, options: instructions}
	f.start.Command.Side = side
	return f
}

func sessionsForm() form {
	f := form{start: applying(core.Sessions), needs: []string{"time"}}
	f.start.Command.Input.On = true
	return f
}

func haltForm(on bool) form {
	f := form{start: applying(core.Halt), options: []string{"symbol"}}
	f.start.Command.Input.On = on
	return f
}
