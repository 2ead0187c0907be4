package replay

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

const (
	nanosPerPrice    = 100_000
	databentoNoPrice = "9223372036854775807"
)

func isDatabento(lines *input.Lines) bool {
	names := lines.Header()
	return names.Has("action") && names.Count([]string{"side"}, []string{"price"}, []string{"order_id"}, []string{"sequence"}) > 0 || names.Has("order_id") && names.Has("ts_event")
}

// databentoTable is an MBO or MBP file.
type databentoTable struct {
	*table
	names   input.Header
	columns header
}

// openDatabento reads the header, and finds those of the columns that a file need not have.
func openDatabento(lines *input.Lines) (t databentoTable, err error) {
	t = databentoTable{table: newTable(lines), columns: header{}}
	if t.names, err = t.ReadHeader(); err != nil {
		return t, err
	}
	optional := []string{"publisher_id", "instrument_id", "symbol", "ts_recv", "ts_event"}
	return t, t.require(slices.DeleteFunc(optional, func(name string) bool { return !t.names.Has(name) })...)
}

func (t databentoTable) require(needed ...string) (err error) {
	for _, name := range needed {
		if t.columns[name], err = t.names.Place(name); err != nil {
			return t.Wrap(err)
		}
	}
	return nil
}

func (t databentoTable) cell(name string) string { return t.Cells[t.columns[name]] }

// price reads dollars, or billionths of one. Every price in billionths is a multiple of
// nanosPerPrice, so a small whole number that is not must be dollars that lost their point.
func (t databentoTable) price(name string) market.Price {
	text := t.digits(name, t.cell(name), t.Decimal)
	if len(text) > len("999999.0") {
		text = strings.TrimSuffix(text, ".0") // a data frame's billionths
	}
	if nanos, err := strconv.ParseInt(text, 10, 64); err == nil && nanos%nanosPerPrice == 0 {
		return market.Price(nanos / nanosPerPrice)
	}
	price, err := market.ParsePrice(text)
	if err != nil || price > market.MaxPrice {
		t.fail(name, t.cell(name), "a multiple of $0.0001, in dollars or in billionths")
	}
	return price
}

// instrument names the row's book by the given columns.
func (t databentoTable) instrument(keys []string) string {
	var name strings.Builder
	for _, key := range keys {
		id := strings.ToUpper(t.cell(key))
		if key != "symbol" {
			id = t.digits(key, id, t.Whole)
		}
		name.WriteString(id + "\x00")
	}
	return name.String()
}

// instrumentKeys picks the columns that tell books apart, of those that every file has.
func instrumentKeys(files ...header) (keys []string) {
	for _, key := range []string{"publisher_id", "instrument_id", "symbol"} {
		inAll := !slices.ContainsFunc(files, func(columns header) bool { return !columns.has(key) })
		if inAll && !slices.Contains(keys, "instrument_id") {
			keys = append(keys, key)
		}
	}
	return keys
}

// databentoOrder ties an order ID, which is unique only within its book, to the engine's.
type databentoOrder struct {
	id     core.OrderID
	filled uint64 // shares that a fill has taken from the engine, and a cancel will name again
}

type databentoPlayer struct {
	*tape
	rows   databentoTable
	keys   []string
	orders map[market.Symbol]map[uint64]databentoOrder
	lastID core.OrderID
}

func playDatabento(s *session, flow, books *input.Lines) (err error) {
	p := &databentoPlayer{tape: newTape(s, flow), orders: map[market.Symbol]map[uint64]databentoOrder{}}
	if p.rows, err = openMBO(flow); err != nil {
		return err
	}
	p.keys = instrumentKeys(p.rows.columns)
	if books != nil {
		return p.playAgainst(books)
	}
	for p.rows.next() {
		p.rows.err = p.play()
	}
	return p.rows.failure()
}

func openMBO(flow *input.Lines) (rows databentoTable, err error) {
	if rows, err = openDatabento(flow); err != nil {
		return rows, err
	}
	if rows.names.Has("bid_px_00") {
		return rows, flow.Wrap(errBookAsFlow)
	}
	return rows, rows.require("action", "side", "price", "size", "order_id")
}

func (p *databentoPlayer) play() error {
	p.report.Messages++
	row, symbol := p.rows, p.symbol(p.rows.instrument(p.keys))
	action, qty, name := strings.ToUpper(row.cell("action")), row.qty(row.cell("size")), row.whole("order_id", row.cell("order_id"), math.MaxUint64)
	if err := p.feed.atDatabentoRow(row, symbol); err != nil {
		return err
	}
	message := order{symbol: symbol, open: qty}
	switch action {
	case "A", "M":
		message.side, message.price = row.side("side", row.cell("side"), "B", "A"), row.price("price")
	case "C", "F":
	case "R":
		p.clear(symbol)
		delete(p.orders, symbol)
		return row.err
	case "T", "N":
		return row.err
	default:
		row.fail("action", action, "A, C, M, R, T, F or N")
	}
	if row.err != nil {
		return row.err
	}
	return p.playOrder(action, name, message)
}

func (p *databentoPlayer) playOrder(action string, name uint64, message order) (err error) {
	if p.orders[message.symbol] == nil {
		p.orders[message.symbol] = map[uint64]databentoOrder{}
	}
	orders := p.orders[message.symbol]
	tracked, known := orders[name]
	if !known {
		p.lastID++
		tracked.id = p.lastID
	}
	message.id = tracked.id
	tracked.filled, err = p.act(action, message, tracked.filled)
	if _, open := p.find(tracked.id); open || tracked.filled > 0 {
		orders[name] = tracked
	} else {
		delete(orders, name)
	}
	return err
}

// act gives the filled shares that the file has yet to take from the order.
func (p *databentoPlayer) act(action string, message order, filled uint64) (uint64, error) {
	qty := uint64(message.open)
	switch action {
	case "A":
		return 0, p.add(message)
	case "M":
		return 0, p.modify(message, true)
	case "F":
		return p.fill(message, filled)
	}
	if 0 < qty && qty <= filled {
		return filled - qty, nil
	}
	return 0, p.cancel(message.id, market.Qty(qty-min(qty, filled)))
}

func (p *databentoPlayer) fill(message order, filled uint64) (uint64, error) {
	resting, known := p.find(message.id)
	if !known {
		return filled, p.execute(message.id, message.open)
	}
	shown := min(message.open, resting.open) // a reserve order fills for more than it shows
	return filled + uint64(shown), p.execute(message.id, shown)
}
