// Package fields says what the values of Cboe's order fields mean. BOE, BOE3 and FIX lay the same fields out in three ways,
// so each codec fills in a Reader's message, and gets its request from there.
// It has no trading rule. It refuses by name what Cboe's specifications forbid, and leaves the rest to the exchange.
package fields

import (
	"math"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// Reader makes requests for one Exchange, on the thread that owns that. A request holds until the next is made.
type Reader struct {
	// The message in hand. Present must have each field that was sent.
	Order  boe.NewOrder
	Modify boe.ModifyOrder
	Purge  boe.PurgeOrders

	exchange *exchange.Exchange
	unit     uint8
	venue    [4]byte // the ContraBroker of a local trade
	hasDRT   bool

	account exchange.Account
	extras  exchange.Extras
	terms   exchange.PurgeTerms
	text    [128]byte
}

// NewReader makes a Reader for an Exchange.
func NewReader(x *exchange.Exchange) *Reader {
	config := x.Config()
	k := &Reader{exchange: x, unit: config.Unit, hasDRT: config.Core.Without&core.AmendDRT == 0}
	k.Purge.RiskGroupIDs = make([]uint16, 0, math.MaxUint8)
	copy(k.venue[:], config.Core.Venue.String())
	return k
}

// ReadOrder makes r, which has its Port and no Fault, the request for Order.
func (k *Reader) ReadOrder(r *exchange.Request) {
	cause, rank := k.newOrder(r)
	k.blame(r, cause, rank)
}

// ReadModify is ReadOrder for Modify.
func (k *Reader) ReadModify(r *exchange.Request) { k.blame(r, k.modifyOrder(r), exchange.WrongTerms) }

// ReadPurge is ReadOrder for Purge.
func (k *Reader) ReadPurge(r *exchange.Request) { k.blame(r, k.purgeOrders(r), exchange.WrongTerms) }

func (k *Reader) blame(r *exchange.Request, cause refusal, rank exchange.Rank) {
	if cause.exists() {
		r.Fault = exchange.Fault{Code: exchange.Code(cause.reason), Rank: rank, Text: cause.appendText(k.text[:0])}
	}
}
