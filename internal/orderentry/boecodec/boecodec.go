// Package boecodec is BOE at the edge of the exchange: it turns an order message into a request, and an event into a reply.
package boecodec

import (
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe"
)

// Codec serves every BOE port of one Exchange, on the thread that owns that.
type Codec struct {
	exchange *exchange.Exchange
	fields   *fields.Reader
	outbox   *engine.Batcher
	returns  []returns // by port
	unit     uint8

	frame  []byte // the message in hand
	cancel boe.CancelOrder
	text   [128]byte
	reply  replies

	unpadded [engine.MaxInputBytes]byte
}

// New makes the Codec of an Exchange.
func New(x *exchange.Exchange, outbox *engine.Batcher) *Codec {
	return &Codec{exchange: x, fields: fields.NewReader(x), outbox: outbox, returns: make([]returns, x.Config().Ports), unit: x.Config().Unit}
}
