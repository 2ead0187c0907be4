package replay

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/taq"
)

// Message is one step of a recording as a trader would send it: an Enter, a Cancel or a Replace.
type Message struct {
	Time        time.Duration // from the first
	ID          core.OrderID
	Symbol      market.Symbol
	Price       market.Price
	Qty         market.Qty
	Verb        core.Verb
	Side        market.Side
	TimeInForce core.TimeInForce
}

// Command gives the message in the core's terms.
func (m *Message) Command() core.Command {
	return core.Command{Verb: m.Verb, ID: m.ID, Symbol: m.Symbol, Side: m.Side, Qty: m.Qty, Price: m.Price, TimeInForce: m.TimeInForce}
}

// feed notes what a replay gives its engine. A plain replay has none, and its methods then do nothing.
type feed struct {
	messages []Message
	now      time.Duration
	ticker   market.Symbol                   // of the latest order, or of the file if its rows name none
	tickers  map[market.Symbol]market.Symbol // by the replay's own numbers for them
}

// Feed gives the orders that rebuild a LOBSTER, Databento MBO or PITCH recording on another book.
// It replays the whole file to find them, so any fault in it is found now.
func Feed(config core.Config, flow *input.File) (_ []Message, err error) {
	engine, err := core.New(config)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, engine.Close()) }()
	f := &feed{ticker: tickerInName(flow.Name), tickers: map[market.Symbol]market.Symbol{}}
	if err := playTimed(&session{engine: engine, venue: config.Venue, feed: f}, flow); err != nil {
		return nil, err
	}
	if len(f.messages) == 0 {
		return nil, fmt.Errorf("%s: the file has no orders", flow.Name)
	}
	for i, first := 0, f.messages[0].Time; i < len(f.messages); i++ {
		f.messages[i].Time -= first
	}
	return f.messages, nil
}

func playTimed(s *session, flow *input.File) error {
	if isCapture(flow) {
		return playCapture(s, flow)
	}
	f, lines, err := detect(flow, timedFormats, "LOBSTER messages, Databento MBO CSV, ASCII PITCH or a packet capture")
	if err != nil {
		return err
	}
	return f.play(s, lines, nil)
}

// tickerInName reads a name such as LOBSTER gives its files: AAPL_2012-06-21_….
func tickerInName(path string) market.Symbol {
	ticker, _, found := strings.Cut(filepath.Base(path), "_")
	if symbol, err := market.ParseSymbol(ticker); found && err == nil && symbol.String() == ticker {
		return symbol
	}
	return defaultSymbol
}

// at takes a row's time, of which a whole number counts the given unit. A time that goes back stands still.
func (f *feed) at(text string, unit time.Duration) error {
	if f == nil {
		return nil
	}
	if count, err := strconv.ParseInt(text, 10, 64); err == nil {
		f.now = max(f.now, time.Duration(count)*unit)
		return nil
	}
	now, err := taq.ParseTime(text)
	f.now = max(f.now, now)
	return err
}

// name takes the ticker of the book that the replay knows by number.
func (f *feed) name(number market.Symbol, ticker string) (err error) {
	if f != nil && ticker != "" {
		f.tickers[number], err = market.ParseSymbol(ticker)
	}
	return err
}

func (f *feed) atDatabentoRow(row databentoTable, number market.Symbol) error {
	if f == nil {
		return nil
	}
	if row.columns.has("symbol") {
		if err := f.name(number, row.cell("symbol")); err != nil {
			return err
		}
	}
	for _, column := range []string{"ts_recv", "ts_event"} {
		if row.columns.has(column) {
			nanos, _ := row.Whole(row.cell(column)) // or else a date
			return f.at(cmp.Or(nanos, row.cell(column)), time.Nanosecond)
		}
	}
	return errors.New("the header has no column ts_recv or ts_event to pace the orders by")
}

// note follows a fill that ends an order with its cancel: on a book that others share, they may have had that fill instead.
func (f *feed) note(c *core.Command, events []core.Event) {
	if f == nil {
		return
	}
	if c.Verb == core.Enter {
		f.ticker = cmp.Or(f.tickers[c.Symbol], f.ticker)
	}
	f.messages = append(f.messages, Message{f.now, c.ID, f.ticker, c.Price, c.Qty, c.Verb, c.Side, c.TimeInForce})
	for i := range events {
		if fill := &events[i]; isMakerFill(fill) && fill.Leaves == 0 {
			f.messages = append(f.messages, Message{Time: f.now, ID: fill.Order, Symbol: f.ticker, Verb: core.Cancel})
		}
	}
}
