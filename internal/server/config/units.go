package config

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"lowlat/core/market"
	"lowlat/internal/admin"
	"lowlat/internal/exchange/units"
)

type unitKeys struct {
	Number int      `toml:"number"`
	From   string   `toml:"from"`
	Before string   `toml:"before"`
	BOE    []string `toml:"boe"`
}

// A claim is one unit's table, read but not yet compared with the others.
type claim struct {
	units.Range
	before market.Symbol // zero for no end
	key    string
}

// UnitTable checks only the units, for a member that needs nothing else of the file.
func (f *File) UnitTable() (units.Table, error) {
	c := &checker{File: f}
	table := c.unitTable()
	if len(f.Units) == 0 {
		return nil, fmt.Errorf("%s has no [[units]]", f.name)
	}
	return table, errors.Join(c.faults...)
}

// units gives this server's number, and the table.
func (c *checker) units() (uint8, units.Table) {
	table, before := c.unitTable(), len(c.faults)
	unit := uint8(c.within("matching.unit", c.Matching.Unit, 1, math.MaxUint8))
	if len(c.faults) == before && table.Check(unit) != nil {
		var numbers []int
		for _, r := range table {
			numbers = append(numbers, int(r.Unit))
		}
		c.fail("matching.unit", "unit %d is not among the [[units]]: give --unit one of %v", unit, numbers)
	}
	return unit, table
}

// unitTable gives nothing if there is a fault.
func (c *checker) unitTable() (table units.Table) {
	before := len(c.faults)
	claims := make([]claim, len(c.Units))
	for i := range c.Units {
		claims[i] = c.claim(entry("units", i), &c.Units[i], claims[:i])
	}
	if len(claims) == 0 || len(c.faults) != before {
		return nil
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return units.Compare(a.From, b.From) })
	if c.cover(claims); len(c.faults) != before {
		return nil
	}
	for _, one := range claims {
		table = append(table, one.Range)
	}
	return table
}

func (c *checker) claim(key string, keys *unitKeys, earlier []claim) claim {
	this := claim{key: key, Range: units.Range{Unit: uint8(c.within(key+".number", keys.Number, 1, math.MaxUint8)), BOE: keys.BOE}}
	this.From, this.before = c.bound(key+".from", keys.From), c.bound(key+".before", keys.Before)
	if this.before != 0 && units.Compare(this.From, this.before) >= 0 {
		c.fail(key+".before", "no symbol is from %v and before %v", this.From, this.before)
	}
	if i := slices.IndexFunc(earlier, func(other claim) bool { return int(other.Unit) == keys.Number }); i >= 0 && this.Unit != 0 {
		c.fail(key+".number", "%d is already %s", keys.Number, earlier[i].key)
	}
	for i, addr := range keys.BOE {
		switch owner := slices.IndexFunc(earlier, func(other claim) bool { return slices.Contains(other.BOE, addr) }); {
		case !admin.NodeAddress(addr):
			c.fail(key+".boe", "%q is not a host with a fixed port, such as 127.0.0.1:9401", addr)
		case slices.Contains(keys.BOE[:i], addr):
			c.fail(key+".boe", "%s comes twice", addr)
		case owner >= 0:
			c.fail(key+".boe", "%s is already in %s", addr, earlier[owner].key)
		}
	}
	return this
}

// bound gives zero for an end that is left open.
func (c *checker) bound(key, text string) market.Symbol {
	if text == "" {
		return 0
	}
	symbol, err := market.ParseSymbol(text)
	c.passes(key, err)
	return symbol
}

// cover wants claims in alphabetical order to give each symbol to exactly one unit.
func (c *checker) cover(claims []claim) {
	if first := claims[0]; first.From != 0 {
		c.fail(first.key+".from", "no unit has the symbols before %v: leave from out of the first range", first.From)
	}
	for i, next := range claims[1:] {
		switch last := claims[i]; {
		case last.before == 0 || units.Compare(last.before, next.From) > 0:
			c.fail(next.key+".from", "unit %d overlaps unit %d, which has the symbols %v", next.Unit, last.Unit, units.Between(last.From, last.before))
		case last.before != next.From:
			c.fail(next.key+".from", "no unit has the symbols %v", units.Between(last.before, next.From))
		}
	}
	if last := claims[len(claims)-1]; last.before != 0 {
		c.fail(last.key+".before", "no unit has the symbols from %v on: leave before out of the last range", last.before)
	}
}
