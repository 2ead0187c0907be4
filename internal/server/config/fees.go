package config

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// The core's bounds on a rate, and its step of a percentage, in billionths.
const (
	unit                = market.Money(1_000_000_000)
	maxPerShare         = unit
	maxPercent          = unit / 2
	maxSubDollarPercent = 10 * unit
	percentStep         = unit / 1000
)

func (c *checker) fees(venue market.Venue) *core.Fees {
	schedule, codes := core.DefaultFees(venue), named(1, market.FeeCode(market.FeeCodes-1))
	var seen []market.FeeCode
	for _, name := range sortedKeys(c.Fees.Codes) {
		key := "fees.codes." + name
		code, known := choose(c, key, name, codes)
		if known && slices.Contains(seen, code) {
			c.fail(key, "the code is given twice")
		}
		seen = append(seen, code)
		c.fee(key, c.Fees.Codes[name], &schedule.Codes[code])
	}
	c.fee("fees.post_only_remove", c.Fees.PostOnlyRemove, &schedule.TestRemove)
	c.fee("fees.post_only_add", c.Fees.PostOnlyAdd, &schedule.TestAdd)
	return &schedule
}

func (c *checker) fee(key string, given fee, row *core.Fee) {
	c.rate(key+".", given.PerShare, given.Percent, maxPercent, &row.FromDollar)
	c.rate(key+".sub_dollar_", given.SubDollarPerShare, given.SubDollarPercent, maxSubDollarPercent, &row.BelowDollar)
}

// rate replaces the whole of a rate if either part is given, so that no standard part is added unseen.
func (c *checker) rate(prefix string, perShare, percent *string, most market.Money, rate *core.Rate) {
	if perShare == nil && percent == nil {
		return
	}
	ofValue := c.decimal(prefix+"percent", percent, most)
	if ofValue%percentStep != 0 {
		c.fail(prefix+"percent", "%q has more than three decimals", *percent)
	}
	*rate = core.Rate{PerShare: c.decimal(prefix+"per_share", perShare, maxPerShare), OfValue: int32(ofValue / percentStep)}
}

func (c *checker) decimal(key string, text *string, most market.Money) market.Money {
	if text == nil {
		return 0
	}
	value, err := market.ParseMoney(plainAmount(*text))
	if c.passes(key, err) && (value < -most || value > most) {
		c.fail(key, "%v is not from %v to %v", value, -most, most)
	}
	return value
}
