package script

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
)

// rung is what a ladder shows at one price: the buys and the sells, each in priority order.
type rung [2][]string

const buys, sells = 0, 1

// ladder draws a book with prices falling down the middle, and lists below it the orders that cannot trade.
func ladder(o *outcome) []string {
	rungs, idle := map[market.Price]rung{}, []string{}
	put := func(price market.Price, side int, text string) {
		r := rungs[price]
		r[side] = append(r[side], text)
		rungs[price] = r
	}
	for side, orders := range [][]core.Order{buys: o.listing.buys, sells: o.listing.sells, o.listing.waiting} {
		for i := range orders {
			if order := &orders[i]; order.Ranked == 0 {
				idle = append(idle, o.name.OrderInFull(order))
			} else {
				put(order.Ranked, side, o.name.Order(order))
			}
		}
	}
	rows := []string{"no order can trade"}
	if len(rungs) > 0 {
		put(o.status.AwayBid, buys, "(away bid)")
		put(o.status.AwayAsk, sells, "(away offer)")
		put(o.status.High, buys, "(upper band)")
		put(o.status.Low, sells, "(lower band)")
		delete(rungs, 0) // those that there are not
		rows = align(tabulate(rungs))
	} else if len(idle) == 0 {
		rows = []string{"the book is empty"}
	}
	return slices.Concat([]string{explain.Status(o.symbol, o.status)}, rows, idle)
}

type row struct{ buy, price, sell string }

func tabulate(rungs map[market.Price]rung) []row {
	rows := []row{{"BUY", "RANKED", "SELL"}}
	for _, price := range slices.Backward(slices.Sorted(maps.Keys(rungs))) {
		r, first := rungs[price], len(rows)
		rows = append(rows, make([]row, max(len(r[buys]), len(r[sells])))...)
		rows[first].price = price.String()
		for i, text := range r[buys] {
			rows[first+i].buy = text
		}
		for i, text := range r[sells] {
			rows[first+i].sell = text
		}
	}
	return rows
}

// widestColumn keeps one long ID from padding every row.
const widestColumn = 100

func align(rows []row) []string {
	var buyWidth, priceWidth int
	for _, r := range rows {
		buyWidth, priceWidth = max(buyWidth, min(utf8.RuneCountInString(r.buy), widestColumn)), max(priceWidth, len(r.price))
	}
	lines := make([]string, len(rows))
	for i, r := range rows {
		lines[i] = strings.TrimRight(fmt.Sprintf("%*s | %-*s | %s", buyWidth, r.buy, priceWidth, r.price, r.sell), " ")
	}
	return lines
}
