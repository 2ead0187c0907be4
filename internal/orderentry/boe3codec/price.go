package boe3codec

import (
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// A coarsener turns a message's prices into the exchange's, and remembers the first that was too fine for that.
type coarsener struct{ tooFine boe.Field }

func (c *coarsener) take(field boe.Field, sent boe3.Price) market.Price {
	price, exact := sent.Market()
	if !exact && c.tooFine == 0 {
		c.tooFine = field
	}
	return price
}

// refuseFinePrice replaces any other fault in the terms, since that may follow from the digits that were lost.
func (k *Codec) refuseFinePrice(r *exchange.Request, prices coarsener) {
	misshapen := r.Fault.Code != 0 && r.Fault.Rank == exchange.Misshapen
	if prices.tooFine == 0 || misshapen {
		return
	}
	k.blame(r, exchange.CodeAdmin, exchange.WrongTerms, prices.tooFine.String())
	r.Fault.Text = append(r.Fault.Text, " is finer than $0.0001"...)
}

// accessFee gives a fee in five decimals, to the nearest. A fee that is a share of the value can have more.
func accessFee(fee market.Money) int64 {
	const unit = 10_000 // billionths of a dollar
	if fee < 0 {
		return int64(fee-unit/2) / unit
	}
	return int64(fee+unit/2) / unit
}
