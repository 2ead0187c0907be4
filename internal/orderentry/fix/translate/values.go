package translate

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/quickfix"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// value is a BOE field seen as the text of a tag.
type value interface {
	// parse takes text that is printable and not empty.
	parse(text string) *flaw
	// format gives "" for a field that is not set.
	format() string
}

// flaw is what is wrong with a value. It calls for a session reject, or if it has a reason, for a rejected order.
type flaw struct {
	reject int
	reason boe.Reason
	text   string
}

var (
	notANumber = &flaw{reject: rejectFormat, text: "is not a number"}
	outOfRange = &flaw{reject: rejectRange, text: "is out of range"}
)

type text []byte

func (v text) parse(s string) *flaw {
	if len(s) > len(v) {
		return &flaw{reject: rejectRange, text: fmt.Sprintf("is longer than %d characters", len(v))}
	}
	boe.Pad(v, s)
	return nil
}

func (v text) format() string { return boe.Trim(v) }

type character[T ~byte] struct {
	at      *T
	defined string // empty if any will do
}

func oneOf[T ~byte](at *T, defined string) value { return character[T]{at, defined} }

func (v character[T]) parse(s string) *flaw {
	switch {
	case len(s) != 1:
		return &flaw{reject: rejectFormat, text: "is not one character"}
	case v.defined != "" && !strings.Contains(v.defined, s):
		return &flaw{reject: rejectRange, text: "has no value " + s}
	}
	*v.at = T(s[0])
	return nil
}

func (v character[T]) format() string { return boe.Trim([]byte{byte(*v.at)}) }

// instruction is ExecInst: a list, in which Cboe ignores the values that it does not define.
type instruction struct{ at *boe.ExecInst }

func (v instruction) parse(s string) *flaw {
	for word := range strings.FieldsSeq(s) {
		if len(word) != 1 || !strings.Contains(execInsts, word) {
			continue
		}
		if *v.at != 0 && *v.at != boe.ExecInst(word[0]) {
			return &flaw{reason: boe.ReasonAdmin, text: "has more than one instruction"}
		}
		*v.at = boe.ExecInst(word[0])
	}
	return nil
}

func (v instruction) format() string { return oneOf(v.at, "").format() }

type symbol struct{ at *market.Symbol }

func (v symbol) parse(s string) *flaw {
	var padded [8]byte
	if f := text(padded[:]).parse(s); f != nil {
		return &flaw{reason: boe.ReasonSymbol, text: f.text}
	}
	*v.at = market.Symbol(binary.LittleEndian.Uint64(padded[:]))
	return nil
}

func (v symbol) format() string {
	return boe.Trim(binary.LittleEndian.AppendUint64(nil, uint64(*v.at)))
}

// scaled reads a FIX float as a whole number of units of 10^-places. It is not exact if digits are left over.
func scaled(s string, places int) (n int64, exact bool, f *flaw) {
	unsigned, negative := strings.CutPrefix(s, "-")
	units, fraction, _ := strings.Cut(unsigned, ".")
	if digits := units + fraction; digits == "" || strings.Trim(digits, "0123456789") != "" {
		return 0, false, notANumber
	}
	fraction += strings.Repeat("0", places)
	n, err := strconv.ParseInt("0"+units+fraction[:places], 10, 64)
	if err != nil {
		return 0, false, outOfRange
	}
	if negative {
		n = -n
	}
	return n, strings.Trim(fraction[places:], "0") == "", nil
}

type unsigned interface{ ~uint8 | ~uint16 | ~uint32 }

type count[T unsigned] struct{ at *T }

func whole[T unsigned](at *T) value { return count[T]{at} }

func (v count[T]) parse(s string) *flaw {
	n, exact, f := scaled(s, 0)
	switch {
	case f != nil:
		return f
	case !exact:
		return &flaw{reject: rejectRange, text: "is not a whole number"}
	case n != int64(T(n)):
		return outOfRange
	}
	*v.at = T(n)
	return nil
}

func (v count[T]) format() string {
	if *v.at == 0 {
		return ""
	}
	return strconv.FormatUint(uint64(*v.at), 10)
}

type price struct{ at *market.Price }

func (v price) parse(s string) *flaw {
	n, exact, f := scaled(s, 4)
	switch {
	case f != nil:
		return f
	case !exact:
		return &flaw{reason: boe.ReasonAdmin, text: "is finer than $0.0001"}
	}
	*v.at = market.Price(n)
	return nil
}

func (v price) format() string {
	if *v.at == 0 {
		return ""
	}
	return v.at.String()
}

// cents is in dollars over FIX.
type cents struct{ at *int16 }

func (v cents) parse(s string) *flaw {
	n, exact, f := scaled(s, 2)
	if f != nil {
		return f
	}
	if !exact || n < 0 || n > 9999 {
		return &flaw{reject: rejectRange, text: "is not whole cents from 0.00 to 99.99"}
	}
	*v.at = int16(n)
	return nil
}

func (v cents) format() string { return price{new(market.Price(*v.at) * market.Cent)}.format() }

type instant struct{ at *int64 }

func (v instant) parse(s string) *flaw {
	var t quickfix.FIXUTCTimestamp
	if t.Read([]byte(s)) != nil {
		return &flaw{reject: rejectFormat, text: "is not a UTC timestamp"}
	}
	if t.Unix() < 0 || t.After(time.Unix(0, math.MaxInt64)) {
		return outOfRange
	}
	*v.at = t.UnixNano()
	return nil
}

// format keeps milliseconds, the most that FIX 4.2 has.
func (v instant) format() string {
	if *v.at == 0 {
		return ""
	}
	return time.Unix(0, *v.at).UTC().Format("20060102-15:04:05.000")
}

// identifier is an OrderID.
type identifier struct{ at *uint64 }

func (v identifier) parse(s string) *flaw {
	n, err := strconv.ParseUint(s, 36, 64)
	if err != nil {
		return notANumber
	}
	*v.at = n
	return nil
}

func (v identifier) format() string {
	if *v.at == 0 {
		return ""
	}
	return base36(*v.at, 12)
}

func base36(n uint64, width int) string {
	digits := strings.ToUpper(strconv.FormatUint(n, 36))
	return strings.Repeat("0", max(0, width-len(digits))) + digits
}

func unprintable(r rune) bool { return r < ' ' || r > '~' }
