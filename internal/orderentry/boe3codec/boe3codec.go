// Package boe3codec is BOE3 at the edge of the exchange: it turns an order message into a request, and an event into a reply.
package boe3codec

import (
	"math"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe3"
)

// Codec serves every BOE3 port of one Exchange, on the thread that owns that. A port has no options, so it keeps nothing between inputs.
type Codec struct {
	exchange *exchange.Exchange
	fields   *fields.Reader
	outbox   *engine.Batcher
	unit     uint8

	// The message in hand.
	order boe3.NewOrder
	purge boe3.PurgeOrders
	reset boe3.ResetRisk

	resetTerms exchange.ResetTerms
	text       [128]byte
}

// New makes the Codec of an Exchange.
func New(x *exchange.Exchange, outbox *engine.Batcher) *Codec {
	k := &Codec{exchange: x, fields: fields.NewReader(x), outbox: outbox, unit: x.Config().Unit}
	k.purge.RiskGroupIDs = make([]uint16, 0, math.MaxUint8)
	return k
}

// Login makes in the Login of a session that has been let in.
func Login(in *engine.Input, port exchange.Port, name exchange.Name, profile *exchange.Profile) {
	m := exchange.Member{Name: name, Profile: *profile}
	m.Protocol = exchange.BOE3
	in.Encode(&exchange.Request{Action: exchange.Login, Port: port, Member: &m})
}
