package exchange

import (
	"bytes"
	"strconv"

	"lowlat/core"
	"lowlat/core/market"
)

// refusal is a cause to reject a request, or none if it is zero. Its words are put together only when the reject is told.
// It has no more than four fields, which lets the compiler keep it in registers.
type refusal struct {
	code   Code
	reason core.Reason // if the core has a word for it
	limit  uint64      // if not zero, it ends the text; a notional is a market.Price
	text   string      // if empty, that of the Request's Fault
}

var (
	duplicateClOrdID   = refusal{code: CodeDuplicate, reason: core.DuplicateID, text: "duplicate ClOrdID: an open order has it"}
	unknownOrigClOrdID = refusal{code: CodeUnknownOrder, reason: core.UnknownOrder, text: "OrigClOrdID names no open order of this session"}
)

func (r refusal) exists() bool { return r.code != 0 }

func invalid(text string) refusal { return refusal{code: CodeAdmin, text: text} }

func overLimit(code Code, text string, limit uint64) refusal {
	return refusal{code: code, text: text, limit: limit}
}

func refusalOf(reason core.Reason) refusal {
	return refusal{code: CodeOf(reason), reason: reason, text: reason.String()}
}

func (f *Fault) refusal() refusal { return refusal{code: f.Code} }

// reject tells a port why. The order and the core's event may each be nil.
func (x *Exchange) reject(kind Kind, number Port, o *Order, cause refusal, said *core.Event) {
	e := &x.event
	e.Order, e.Core, e.Code, e.Reason, e.Text = o, said, cause.code, cause.reason, append(x.text[:0], cause.text...)
	switch {
	case cause.text == "":
		e.Text = x.request.Fault.Text
	case cause.limit != 0 && cause.code == CodeMarketAccessRisk:
		e.Text = appendDollars(e.Text, market.Price(cause.limit))
	case cause.limit != 0:
		e.Text = strconv.AppendUint(e.Text, cause.limit, 10)
	}
	x.tell(kind, number)
}

func (x *Exchange) rejectCancel(number Port, id *ClOrdID, o *Order, cause refusal, said *core.Event) {
	x.event.ClOrdID = *id
	x.reject(CancelRejected, number, o, cause, said)
}

func (x *Exchange) rejectReplace(number Port, id, orig *ClOrdID, o *Order, cause refusal, said *core.Event) {
	x.event.ClOrdID, x.event.OrigClOrdID, x.replaceFailed = *id, *orig, true
	x.reject(ReplaceRejected, number, o, cause, said)
}

// appendDollars is for a positive amount, and does not allocate as its String would.
func appendDollars(dst []byte, amount market.Price) []byte {
	dst = strconv.AppendInt(dst, int64(amount/market.Dollar), 10)
	point := len(dst)
	dst = strconv.AppendInt(dst, int64(market.Dollar+amount%market.Dollar), 10) // the leading 1 holds the point's place
	dst[point] = '.'
	return bytes.TrimSuffix(bytes.TrimRight(dst, "0"), []byte("."))
}
