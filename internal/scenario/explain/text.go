package explain

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"lowlat/core/market"
)

// Text makes a user's name for something safe to print as one word: it is quoted unless it is one already.
func Text(name string) string {
	odd := func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' || r == '"' || r == utf8.RuneError }
	if name == "" || strings.ContainsFunc(name, odd) {
		return strconv.Quote(name)
	}
	return name
}

// Printable escapes, in place, whatever in a user's line a terminal might act on.
func Printable(line string) string {
	var safe strings.Builder
	for _, r := range line {
		if unicode.IsPrint(r) {
			safe.WriteRune(r)
		} else {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return safe.String()
}

func shares(qty market.Qty) string {
	digits := strconv.FormatUint(uint64(qty), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func dollars(amount market.Money) string {
	if amount < 0 {
		return "-$" + (-amount).String()
	}
	return "$" + amount.String()
}

func limit(price market.Price) string {
	if price == 0 {
		return "with no limit"
	}
	return "at " + price.String()
}
