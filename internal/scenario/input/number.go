package input

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// What is wrong with a number. Each reads on from the number's text.
var (
	ErrNotNumber = errors.New("is not a number")
	errNotWhole  = errors.New("is not a whole number")
	errAmbiguous = errors.New("is ambiguous, since its mark may part thousands or decimals: save numbers without thousands separators, and with a decimal point")
	errRounded   = errors.New("has an exponent, so a spreadsheet may have dropped digits: export the column again with every digit")
)

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

var (
	withPoint = regexp.MustCompile(`^((\d+|[1-9]\d{0,2}((,\d{3})+|( \d{3})+|('\d{3})+))(\.\d*)?|\.\d+)$`)
	withComma = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|('\d{3})+))(,\d+)?$`)
	scaled    = regexp.MustCompile(`^(\d+)(?:[.,](\d+))?[eE]([+-]?\d{1,2})$`)

	fromPoint = strings.NewReplacer(",", "", " ", "", "'", "")
	fromComma = strings.NewReplacer(".", "", " ", "", "'", "", ",", ".")
)

// Decimal gives a typed number, such as "-$1,000.5", as sign, digits and point alone. A comma must part thousands.
func Decimal(text string) (string, error) {
	sign, digits := cutSign(text)
	if !withPoint.MatchString(digits) {
		return "", ErrNotNumber
	}
	return sign + fromPoint.Replace(digits), nil
}

// WithoutExponent writes out a number whose exponent is known to be exact, as in JSON. Other text stays as it is.
func WithoutExponent(text string) string {
	sign, digits := cutSign(text)
	if number, _, found := expand(digits); found {
		return sign + number
	}
	return text
}

// cutSign takes away the sign and a dollar sign, in either order.
func cutSign(text string) (sign, digits string) {
	digits, dollars := strings.CutPrefix(strings.TrimSpace(Plain(text)), "$")
	if rest, negative := strings.CutPrefix(digits, "-"); negative {
		sign, digits = "-", rest
	} else {
		digits = strings.TrimPrefix(digits, "+")
	}
	if rest, before := strings.CutPrefix(digits, "$"); before && !dollars {
		digits = rest
	} else if !dollars {
		digits = strings.TrimSuffix(digits, "$")
	}
	return sign, strings.TrimSpace(digits)
}

// expand moves the point by the exponent. places counts the decimals that the text gives, and is negative if zeros were added.
func expand(text string) (number string, places int, found bool) {
	if !strings.ContainsAny(text, "eE") {
		return "", 0, false
	}
	parts := scaled.FindStringSubmatch(text)
	if parts == nil {
		return "", 0, false
	}
	exponent, _ := strconv.Atoi(parts[3]) // two digits
	digits, places := parts[1]+parts[2], len(parts[2])-exponent
	if places <= 0 {
		return digits + strings.Repeat("0", -places), places, true
	}
	digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
	return digits[:len(digits)-places] + "." + digits[len(digits)-places:], places, true
}

// readings gives what unsigned digits mean with each decimal mark, and the marks with which they mean anything.
func readings(digits string) (byPoint, byComma string, valid marks) {
	if withPoint.MatchString(digits) {
		byPoint, valid = fromPoint.Replace(digits), point
	}
	if withComma.MatchString(digits) {
		byComma, valid = fromComma.Replace(digits), valid|comma
	}
	return byPoint, byComma, valid
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}

// Decimal gives a cell's number as sign, digits and point alone. The decimal mark is the one that the table's other numbers show.
func (t *Table) Decimal(cell string) (string, error) {
	const cents = 2
	return t.number(cell, cents)
}

// Whole is Decimal for a number whose decimals, if it has any, are zeros.
func (t *Table) Whole(cell string) (string, error) {
	if allDigits(strings.TrimPrefix(cell, "-")) {
		return cell, nil
	}
	number, err := t.number(cell, 0)
	whole, fraction, _ := strings.Cut(number, ".")
	switch {
	case err != nil:
		return "", err
	case strings.Trim(fraction, "0") != "":
		return "", errNotWhole
	case len(fraction) == 3 && len(whole) <= 3 && whole != "0" && t.seen != point:
		return "", errAmbiguous // more likely a thousand than a count with three decimals
	}
	return whole, nil
}

// number takes an exponent only if it leaves the given number of decimals.
func (t *Table) number(cell string, decimals int) (string, error) {
	whole, fraction, pointed := strings.Cut(cell, ".")
	if allDigits(whole) && (!pointed || allDigits(fraction) && (len(fraction) != 3 || len(whole) > 3)) {
		if pointed {
			t.seen |= point
		}
		return cell, nil
	}
	sign, digits := cutSign(leadingMinus(cell))
	if number, places, found := expand(digits); found {
		if places < decimals {
			return "", errRounded
		}
		return sign + number, nil
	}
	byPoint, byComma, valid := readings(digits)
	switch {
	case valid == 0:
		return "", ErrNotNumber
	case valid != point|comma:
		t.seen |= valid
	case byPoint != byComma:
		valid = t.decimalMark()
	default:
		valid = point
	}
	switch valid {
	case point:
		return sign + byPoint, nil
	case comma:
		return sign + byComma, nil
	}
	return "", errAmbiguous
}

// leadingMinus rewrites the accountants' "(1)" and "1-".
func leadingMinus(cell string) string {
	if inner, opened := strings.CutPrefix(cell, "("); opened && strings.HasSuffix(inner, ")") {
		return "-" + inner[:len(inner)-1]
	}
	if digits, trailing := strings.CutSuffix(cell, "-"); trailing {
		return "-" + digits
	}
	return cell
}

// decimalMark goes by the numbers so far, then by the rest of the row. Where they do not tell, commas between cells imply the point.
func (t *Table) decimalMark() marks {
	shown := t.seen
	if shown != 0 {
		return shown
	}
	for _, cell := range t.Cells {
		_, digits := cutSign(cell)
		if _, _, valid := readings(digits); valid != point|comma {
			shown |= valid
		}
	}
	if t.seen = shown; shown == 0 && t.delimiter == ',' {
		return point
	}
	return shown
}
