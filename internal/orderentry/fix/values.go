package fix

import (
	"errors"
	"math"
	"time"
)

// The faults of a value.
var (
	ErrFormat  = errors.New("the value has the wrong format")
	ErrRange   = errors.New("the value is out of range")
	ErrInexact = errors.New("the value has too many decimals")
)

// Number reads a whole number that is not negative and fits 31 bits, as a sequence number or a length must.
func Number(text []byte) (n uint32, ok bool) {
	var wide uint64
	for _, c := range text {
		wide = wide*10 + uint64(c-'0')
		if c-'0' > 9 || wide > math.MaxInt32 {
			return 0, false
		}
	}
	return uint32(wide), len(text) != 0
}

// Decimal reads a float exactly, as a whole number of units of 10^-places.
func Decimal(text []byte, places int) (n int64, err error) {
	negative := len(text) != 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	pointed, digits := false, 0
	for _, c := range text {
		switch {
		case c == '.' && !pointed:
			pointed = true
			continue
		case c-'0' > 9:
			return 0, ErrFormat
		case pointed && places == 0:
			if c != '0' && err == nil {
				err = ErrInexact
			}
		default:
			n, err = shift(n, c-'0', err)
			if pointed {
				places--
			}
		}
		digits++
	}
	for range places {
		n, err = shift(n, 0, err)
	}
	switch {
	case digits == 0:
		return 0, ErrFormat
	case err != nil:
		return 0, err
	case negative:
		return -n, nil
	}
	return n, nil
}

func shift(n int64, digit byte, err error) (int64, error) {
	if n > (math.MaxInt64-int64(digit))/10 {
		return n, ErrRange
	}
	return n*10 + int64(digit), err
}

const (
	minuteBytes = len("20060102-15:04:")
	stampBytes  = len("20060102-15:04:05.000")
)

// Calendar reads and writes UTC timestamps, and remembers the last minute of each, which the next one nearly always shares.
type Calendar struct {
	read        [minuteBytes]byte
	readSeconds int64
	last        [stampBytes]byte // that was read, if it had milliseconds
	lastNanos   int64

	written      [stampBytes]byte
	writtenMilli int64
}

// Parse gives Unix nanoseconds. A timestamp has seconds, or 3, 6 or 9 decimals. Second 60 is a leap second.
func (c *Calendar) Parse(text []byte) (unixNanos int64, err error) {
	if len(text) != stampBytes {
		return c.parse(text)
	}
	if [stampBytes]byte(text) == c.last && c.lastNanos != 0 {
		return c.lastNanos, nil
	}
	unixNanos, err = c.parse(text)
	c.last, c.lastNanos = [stampBytes]byte(text), unixNanos
	return unixNanos, err
}

func (c *Calendar) parse(text []byte) (int64, error) {
	const wholeBytes = minuteBytes + 2
	if len(text) < wholeBytes || !c.readMinute([minuteBytes]byte(text)) {
		return 0, ErrFormat
	}
	second, ok := Number(text[minuteBytes:wholeBytes])
	nanos := uint32(0)
	if decimals := len(text) - wholeBytes - 1; decimals >= 0 {
		fraction, isNumber := Number(text[wholeBytes+1:])
		ok = ok && isNumber && text[wholeBytes] == '.' && decimals%3 == 0 && decimals <= 9
		for nanos = fraction; decimals < 9; decimals += 3 {
			nanos *= 1000
		}
	}
	switch seconds := c.readSeconds + int64(second); {
	case !ok || second > 60:
		return 0, ErrFormat
	case seconds < 0 || seconds >= math.MaxInt64/int64(time.Second):
		return 0, ErrRange
	default:
		return seconds*int64(time.Second) + int64(nanos), nil
	}
}

func (c *Calendar) readMinute(text [minuteBytes]byte) bool {
	if text == c.read && text[0] != 0 {
		return true
	}
	date, isDate := Number(text[:8])
	hour, isHour := Number(text[9:11])
	minute, isMinute := Number(text[12:14])
	month, day := time.Month(date/100%100), int(date%100)
	t := time.Date(int(date/10000), month, day, int(hour), int(minute), 0, 0, time.UTC)
	if !isDate || !isHour || !isMinute || text[8] != '-' || text[11] != ':' || text[14] != ':' ||
		t.Month() != month || t.Day() != day || hour > 23 || minute > 59 {
		return false
	}
	c.read, c.readSeconds = text, t.Unix()
	return true
}

// Format keeps milliseconds, the most that FIX 4.2 has. The result holds until the next call.
func (c *Calendar) Format(unixNanos int64) []byte {
	const perMinute = 60_000
	milli := max(unixNanos, 0) / int64(time.Millisecond)
	if milli/perMinute != c.writtenMilli/perMinute || c.written[0] == 0 {
		var room [minuteBytes]byte
		copy(c.written[:], time.UnixMilli(milli).UTC().AppendFormat(room[:0], "20060102-15:04:"))
	} else if milli == c.writtenMilli {
		return c.written[:]
	}
	n, tail := uint32(milli%perMinute), c.written[minuteBytes:]
	tail[0], tail[1], tail[2] = '0'+byte(n/10000), '0'+byte(n/1000%10), '.'
	tail[3], tail[4], tail[5] = '0'+byte(n/100%10), '0'+byte(n/10%10), '0'+byte(n%10)
	c.writtenMilli = milli
	return c.written[:]
}

// Printable reports whether text is ASCII 32 to 126.
func Printable(text []byte) bool {
	for _, c := range text {
		if c-' ' > '~'-' ' {
			return false
		}
	}
	return true
}
