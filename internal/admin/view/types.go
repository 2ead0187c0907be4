package view

import (
	"time"

	"lowlat/core/market"
)

// Price is written in JSON as a decimal string, or as null if it is zero, which means none.
type Price market.Price

// MarshalJSON implements json.Marshaler.
func (p Price) MarshalJSON() ([]byte, error) {
	if p == 0 {
		return []byte("null"), nil
	}
	return []byte(`"` + market.Price(p).String() + `"`), nil
}

// UnmarshalText reads what MarshalJSON writes.
func (p *Price) UnmarshalText(text []byte) error {
	parsed, err := market.ParsePrice(string(text))
	*p = Price(parsed)
	return err
}

// Status describes the exchange. Version and Clock are left for the caller to set.
type Status struct {
	Version    string            `json:"version"`
	Venue      string            `json:"venue"`
	Sandbox    bool              `json:"sandbox"`
	Amendments []string          `json:"amendments"`
	Clock      *time.Time        `json:"clock"`
	Services   map[string]string `json:"services"`
	OpenOrders int               `json:"open_orders"`
	Symbols    int               `json:"symbols"`
	Capacity   Capacity          `json:"capacity"`
}

// Capacity is the most that the exchange can hold.
type Capacity struct {
	Orders  int `json:"orders"`
	Symbols int `json:"symbols"`
}

// Symbol is one symbol's market. Bid and Ask are the NBBO; Last and Volume are of trades here.
type Symbol struct {
	Symbol        string `json:"symbol"`
	Halted        bool   `json:"halted"`
	ShortSaleTest bool   `json:"short_sale_test"`
	Bid           Price  `json:"bid"`
	Ask           Price  `json:"ask"`
	Last          Price  `json:"last"`
	Volume        uint64 `json:"volume"`
}

// Book is a symbol's ladder, best price first.
type Book struct {
	Symbol        string  `json:"symbol"`
	Halted        bool    `json:"halted"`
	ShortSaleTest bool    `json:"short_sale_test"`
	NBBO          Spread  `json:"nbbo"`
	Away          Spread  `json:"away"`
	Bands         Bands   `json:"bands"`
	Last          Price   `json:"last"`
	Volume        uint64  `json:"volume"`
	Truncated     bool    `json:"truncated"` // a side has more than is given
	Bids          []Level `json:"bids"`
	Asks          []Level `json:"asks"`
}

// Spread is a bid and an offer.
type Spread struct {
	Bid Price `json:"bid"`
	Ask Price `json:"ask"`
}

// Bands are the price bands in force.
type Bands struct {
	Low  Price `json:"low"`
	High Price `json:"high"`
}

// Level is the shares ranked at one price. Each share counts in one of Displayed, Hidden and Slid.
type Level struct {
	Price     Price  `json:"price"`
	Displayed uint64 `json:"displayed"`
	Hidden    uint64 `json:"hidden"` // reserve included
	Slid      uint64 `json:"slid"`   // shown a tick away
	Orders    int    `json:"orders"`
	Partial   bool   `json:"partial,omitempty"` // its queue is too long to count, so the figures are lower bounds
}

// State says what has become of an order or a child.
type State string

// The states. Only a child is Recalled or Returned.
const (
	Open      State = "open"
	Filled    State = "filled"
	Cancelled State = "cancelled"
	Rejected  State = "rejected"
	Recalled  State = "recalled"
	Returned  State = "returned"
)

// Order is an order, open or done. One that was rejected has no OrderID, and stands under one like "R-1F" instead.
type Order struct {
	OrderID string     `json:"order_id"`
	ClOrdID string     `json:"cl_ord_id"`
	Member  string     `json:"member"`
	Symbol  string     `json:"symbol"`
	Side    string     `json:"side"`
	Qty     market.Qty `json:"qty"`
	Open    market.Qty `json:"open"`
	Limit   Price      `json:"limit"`
	Ranked  Price      `json:"ranked"`
	Shown   Price      `json:"shown"`
	Class   string     `json:"class"`
	Held    string     `json:"held"`
	Terms   string     `json:"terms"`
	State   State      `json:"state"`
}

// Orders is a list of orders.
type Orders struct {
	Orders    []Order `json:"orders"`
	Truncated bool    `json:"truncated"`
}

// Story is all that has happened to an order.
type Story struct {
	Order    Order   `json:"order"`
	State    State   `json:"state"`
	Steps    []Step  `json:"story"`
	Children []Child `json:"children"`
	Complete bool    `json:"complete"`
	Note     string  `json:"note,omitempty"` // where to find the rest, if it is not complete
}

// Step is one event of a Story. Text does not repeat the rule.
type Step struct {
	Time      time.Time `json:"time"`
	Kind      string    `json:"kind"`
	Rule      string    `json:"rule"`
	RuleTitle string    `json:"rule_title"`
	Text      string    `json:"text"`
}

// Child is a part of an order that was sent to another venue.
type Child struct {
	ID     string     `json:"id"`
	Venue  string     `json:"venue"`
	Qty    market.Qty `json:"qty"`
	Price  Price      `json:"price"`
	Filled market.Qty `json:"filled"`
	State  State      `json:"state"`
}

// Trade is an execution here, or a routed order's at another Venue.
type Trade struct {
	Time      time.Time  `json:"time"`
	Symbol    string     `json:"symbol"`
	Price     Price      `json:"price"`
	Qty       market.Qty `json:"qty"`
	ExecID    string     `json:"exec_id"`
	Venue     *string    `json:"venue"`
	TakerSide string     `json:"taker_side"`
}

// Member is a session. Received and Sent are its sequence numbers.
type Member struct {
	Member     string `json:"member"`
	Firm       string `json:"firm"`
	Connected  bool   `json:"connected"`
	OpenOrders uint32 `json:"open_orders"`
	Received   uint32 `json:"received"`
	Sent       uint32 `json:"sent"`
	Killed     bool   `json:"killed"`
}

// Stats counts since the process started.
type Stats struct {
	Messages    uint64            `json:"messages"`
	Trades      uint64            `json:"trades"`
	Rejects     map[string]uint64 `json:"rejects"`
	Connections int               `json:"connections"`
	Latency     Latency           `json:"latency"`
}

// Latency is the time from reading orders to having written their replies, over the last few seconds.
type Latency struct {
	P50   int64  `json:"p50_ns"`
	P99   int64  `json:"p99_ns"`
	Count uint64 `json:"count"`
}
