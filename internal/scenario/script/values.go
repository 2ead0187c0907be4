package script

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
	"lowlat/router"
)

// fault is the error of a value that is well written but that no order may have.
type fault string

func (f fault) Error() string { return string(f) }

func faultf(text, complaint string) error { return fault(fmt.Sprintf("%.40q %s", text, complaint)) }

var venuePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,15}$`)

// plainDollars takes away a dollar sign and thousands separators.
func plainDollars(text string) (string, error) {
	number, err := input.Decimal(text)
	if err != nil {
		return "", fmt.Errorf("%.40q is not an amount of dollars, such as 10.50", text)
	}
	return number, nil
}

func parsePrice(text string) (market.Price, error) {
	number, err := plainDollars(text)
	if err != nil {
		return 0, err
	}
	price, err := market.ParsePrice(number)
	_, fraction, _ := strings.Cut(number, ".")
	switch {
	case err == nil:
		return price, nil
	case len(strings.TrimRight(fraction, "0")) > 4:
		return 0, faultf(text, "is off the tick: it has more than 4 decimals")
	}
	return 0, faultf(text, "is out of range")
}

// parseStop refuses zero, which in a Command means that there is no stop.
func parseStop(text string) (market.Price, error) {
	price, err := parsePrice(text)
	if err == nil && price == 0 {
		return 0, faultf(text, "is zero")
	}
	return price, err
}

func parseMoney(text string) (market.Money, error) {
	number, err := plainDollars(text)
	if err != nil {
		return 0, err
	}
	return market.ParseMoney(number)
}

// parseQty takes a data frame's "100.0", but not "1.000", which may be a thousand.
func parseQty(text string) (market.Qty, error) {
	number, err := input.Decimal(strings.TrimSuffix(text, ".0"))
	if err != nil || strings.Contains(number, ".") || strings.Contains(text, "$") {
		return 0, fmt.Errorf("%.40q is not a whole number of shares", text)
	}
	shares, _ := strconv.ParseInt(number, 10, 64) // one out of range comes back as the bound
	switch {
	case shares < 0:
		return 0, faultf(text, "is negative")
	case shares != int64(market.Qty(shares)):
		return 0, faultf(text, "is above 999,999")
	}
	return market.Qty(shares), nil
}

// parseSomeQty refuses zero, which in a Command would leave the setting as it is.
func parseSomeQty(text string) (market.Qty, error) {
	qty, err := parseQty(text)
	if err == nil && qty == 0 {
		return 0, faultf(text, "is zero")
	}
	return qty, err
}

func parseQuote(text string) (quote market.Quote, err error) {
	price, qty, found := strings.Cut(strings.ToLower(text), "x")
	if !found {
		return quote, fmt.Errorf("%.40q is not PRICExQTY, such as 10.00x100", text)
	}
	if quote.Price, err = parsePrice(price); err == nil {
		quote.Qty, err = parseQty(qty)
	}
	return quote, err
}

func parseTime(text string) (core.Time, error) {
	for _, layout := range []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
		if t, err := time.Parse(layout, strings.ToUpper(text)); err == nil {
			return core.Time(t.Sub(time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC))), nil
		}
	}
	if t, err := time.Parse(time.RFC3339, strings.ToUpper(text)); err == nil && time.Unix(0, t.UnixNano()).Equal(t) {
		return core.Time(t.UnixNano()), nil
	}
	return 0, fmt.Errorf("%.40q is not a time of day, such as 09:30:00 or 15:59:59.250", text)
}

func parseVenue(text string) (string, error) {
	if !venuePattern.MatchString(text) {
		return "", fmt.Errorf("%.40q is not a venue's name: use up to 16 letters and digits", text)
	}
	return strings.ToUpper(text), nil
}

func parseVenues(text string, most int) (names []string, err error) {
	for item := range strings.SplitSeq(text, ",") {
		name, err := parseVenue(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	if len(names) > most {
		return nil, faultf(text, fmt.Sprintf("names more than %d venues", most))
	}
	return names, nil
}

func parseChild(text string) (core.OrderID, error) {
	number, err := parseSeed(text)
	return core.OrderID(number), err
}

func parseTableName(text string) (router.Strategy, error) {
	if strings.EqualFold(text, "general") {
		return 0, nil
	}
	return parseStrategy(text)
}

// setStrategy takes DRT too, which alone is a strategy.
func setStrategy(s *Statement, text string) (err error) {
	if route := &s.Command.Terms.Route; strings.EqualFold(text, "DRT") {
		route.Options |= router.DRT
	} else {
		route.Strategy, err = parseStrategy(text)
	}
	return err
}

func parseStrategy(text string) (router.Strategy, error) {
	strategy, known := router.ParseStrategy(text)
	if known {
		return strategy, nil
	}
	var names []string
	for s := router.ROUT; s <= router.LastStrategy; s++ {
		names = append(names, s.String())
	}
	return 0, fault(unknownWord(text, names).Error())
}

func parseSeed(text string) (uint64, error) {
	number, _ := input.Decimal(text) // a fault leaves it empty
	seed, err := strconv.ParseUint(number, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a whole number of up to 64 bits", text)
	}
	return seed, nil
}

// parseSet reads a list of names, parted by commas, as the union of their bits.
func parseSet[Set ~uint8](text string, parse func(string) (Set, error)) (set Set, err error) {
	for name := range strings.SplitSeq(text, ",") {
		member, err := parse(strings.TrimSpace(name))
		if err != nil {
			return 0, err
		}
		set |= member
	}
	return set, nil
}
