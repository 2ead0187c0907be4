// Package boecodec is BOE at the edge of the exchange: it turns an order message into a request, and an event into a reply.
// It has no trading rule. It refuses by name what BOE cannot say or its specification forbids, and leaves the rest to the exchange.
package boecodec

import (
	"math"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// Protocol is BOE's number in a Profile.
const Protocol exchange.Protocol = 0

// Codec serves every BOE port of one Exchange, on the thread that owns that.
type Codec struct {
	exchange *exchange.Exchange
	outbox   *engine.Batcher
	returns  []returns // by port
	unit     uint8
	venue    [4]byte // the ContraBroker of a local trade
	hasDRT   bool

	// The message in hand, and the parts of its request.
	frame   []byte
	enter   boe.NewOrder
	cancel  boe.CancelOrder
	modify  boe.ModifyOrder
	purge   boe.PurgeOrders
	account exchange.Account
	extras  exchange.Extras
	terms   exchange.PurgeTerms
	text    [128]byte

	reply replies
}

// New makes the Codec of an Exchange.
func New(x *exchange.Exchange, outbox *engine.Batcher) *Codec {
	config := x.Config()
	k := &Codec{exchange: x, outbox: outbox, returns: make([]returns, config.Ports), unit: config.Unit, hasDRT: config.Core.Without&core.AmendDRT == 0}
	k.purge.RiskGroupIDs = make([]uint16, 0, math.MaxUint8)
	copy(k.venue[:], config.Core.Venue.String())
	return k
}
