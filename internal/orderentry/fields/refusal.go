package fields

import (
	"bytes"
	"encoding/binary"
	"strconv"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// refusal is a cause to reject a message, or none if it is zero. Its words are put together only if it is used.
// It has no more than four fields, which lets the compiler keep it in registers.
type refusal struct {
	reason boe.Reason
	field  boe.Field // named before the text, if not zero
	value  uint64    // if not zero, up to eight characters to quote after the field
	text   string
}

func (r refusal) exists() bool { return r.reason != 0 }

func invalid(text string) refusal { return refusal{reason: boe.ReasonAdmin, text: text} }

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

func (r refusal) appendText(dst []byte) []byte {
	if r.field != 0 {
		dst = append(append(dst, r.field.String()...), ' ')
	}
	if r.value != 0 {
		var value [8]byte
		binary.LittleEndian.PutUint64(value[:], r.value)
		dst = append(strconv.AppendQuoteToASCII(dst, string(bytes.TrimRight(value[:], "\x00"))), ' ')
	}
	return append(dst, r.text...)
}

var strategyFaults = [256]string{
	core.StrategyElsewhere: "is not offered on this exchange",
	core.StrategyNeedsPeg:  "is for MidPoint Pegs only",
	core.BadDelivery:       "does not take RouteDeliveryMethod RTF",
	core.BadPostTo:         "cannot go with Post to Away",
	core.DRTNotInForce:     "cannot use DRT without its amendment",
}

// RejectionText names the strategy or the venue of a rejected order, where the core's text does not.
func (k *Reader) RejectionText(e *exchange.Event) []byte {
	switch {
	case e.Core == nil:
	case e.Reason == core.BadVenue:
		var name [8]byte
		copy(name[:], e.Core.Venue.String())
		return wrong(boe.FieldExDestination, "is this exchange, or dark", name[:]...).appendText(k.text[:0])
	case strategyFaults[e.Reason] != "":
		return wrong(boe.FieldRoutStrategy, strategyFaults[e.Reason], k.Order.Optional.RoutStrategy[:]...).appendText(k.text[:0])
	}
	return e.Text
}
