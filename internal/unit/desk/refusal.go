package desk

import (
	"bytes"
	"encoding/binary"
	"strconv"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// refusal is a cause to reject a request, or none if it is zero. Its words are put together
// only when the reject is written.
type refusal struct {
	reason  boe.Reason
	field   boe.Field // named before the text, if not zero
	dollars bool      // the limit is a market.Price
	value   uint64    // if not zero, up to eight characters to quote after the field; with no field, a limit to end the text
	text    string
	bit     *boe.BitError // stands for all of the text, if not nil
}

var (
	duplicateClOrdID   = refusal{reason: boe.ReasonDuplicate, text: "duplicate ClOrdID: an open order has it"}
	unknownOrigClOrdID = refusal{reason: boe.ReasonUnknownOrder, text: "OrigClOrdID names no open order of this session"}
)

func (r refusal) exists() bool { return r.reason != 0 }

func invalid(text string) refusal { return refusal{reason: boe.ReasonAdmin, text: text} }

func overLimit(reason boe.Reason, text string, limit uint64) refusal {
	return refusal{reason: reason, text: text, value: limit}
}

// unsupported refuses a field's value, or with no value the field itself.
func unsupported(field boe.Field, value ...byte) refusal {
	return wrong(field, "is not supported", value...)
}

// wrong refuses a field, or its value, for a cause that has no code of its own.
func wrong(field boe.Field, text string, value ...byte) refusal {
	return badValue(boe.ReasonAdmin, field, text, value...)
}

func badValue(reason boe.Reason, field boe.Field, text string, value ...byte) refusal {
	var padded [8]byte
	copy(padded[:], value)
	return refusal{reason: reason, field: field, value: binary.LittleEndian.Uint64(padded[:]), text: text}
}

func refusalOf(reason core.Reason) refusal {
	return refusal{reason: reasonOf(reason), text: reason.String()}
}

func (r refusal) appendText(dst []byte) []byte {
	switch {
	case r.bit != nil:
		return r.bit.AppendError(dst)
	case r.field != 0:
		dst = append(append(dst, r.field.String()...), ' ')
	case r.dollars:
		return appendDollars(append(dst, r.text...), market.Price(r.value))
	case r.value != 0:
		return strconv.AppendUint(append(dst, r.text...), r.value, 10)
	}
	if r.value != 0 {
		var value [8]byte
		binary.LittleEndian.PutUint64(value[:], r.value)
		dst = append(strconv.AppendQuoteToASCII(dst, string(bytes.TrimRight(value[:], "\x00"))), ' ')
	}
	return append(dst, r.text...)
}

// appendDollars is for a positive amount, and does not allocate as its String would.
func appendDollars(dst []byte, amount market.Price) []byte {
	dst = strconv.AppendInt(dst, int64(amount/market.Dollar), 10)
	point := len(dst)
	dst = strconv.AppendInt(dst, int64(market.Dollar+amount%market.Dollar), 10) // the leading 1 holds the point's place
	dst[point] = '.'
	return bytes.TrimSuffix(bytes.TrimRight(dst, "0"), []byte("."))
}
