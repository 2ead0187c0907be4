package sim

import (
	"fmt"
	"strings"
	"time"

	"lowlat/core/market"
)

// Day is a kind of trading day. The market repeats it, each time with new chance.
type Day struct {
	Name  string
	Speed float64 // simulated seconds a real second

	volatility float64 // of the fair value's logarithm, over one second
	spread     float64 // the tightest quote's width, as a share of the price
	subDollar  bool
	shock      []turn
}

// turn is a corner of a shock's path: so long after the open, the fair value has moved by this share.
type turn struct {
	after time.Duration
	move  float64
}

var days = []Day{
	{Name: "calm", Speed: 1, volatility: 0.00006, spread: 0.0001},
	{Name: "volatile", Speed: 1, volatility: 0.0009, spread: 0.0008},
	// The slide lowers the bands, so that the plunge can trade 10% down before it meets them.
	{Name: "flash-crash", Speed: 10, volatility: 0.0001, spread: 0.0003, shock: []turn{
		{time.Minute, 0}, {100 * time.Second, -0.04}, {3 * time.Minute, -0.045}, {200 * time.Second, -0.18},
		{9 * time.Minute, -0.17}, {30 * time.Minute, -0.02}, {time.Hour, 0},
	}},
	{Name: "sub-dollar", Speed: 1, volatility: 0.0004, spread: 0.001, subDollar: true},
}

// DayNamed finds a day by its name in any letter case. The empty name is calm.
func DayNamed(name string) (Day, error) {
	var names []string
	for _, day := range days {
		if name == "" || strings.EqualFold(name, day.Name) {
			return day, nil
		}
		names = append(names, day.Name)
	}
	return Day{}, fmt.Errorf("unknown day %q: the days are %s", name, strings.Join(names, ", "))
}

func (d *Day) shockAt(sinceOpen time.Duration) float64 {
	for i := 1; i < len(d.shock); i++ {
		if from, to := d.shock[i-1], d.shock[i]; from.after <= sinceOpen && sinceOpen < to.after {
			return from.move + (to.move-from.move)*float64(sinceOpen-from.after)/float64(to.after-from.after)
		}
	}
	return 0
}

// listing is a symbol that the market makes up.
type listing struct {
	ticker           string
	venue            market.Venue
	tier             uint8
	price, subDollar market.Price // the first prior close
	beta             float64      // its share of a shock
}

var listings = []listing{
	{"AAPL", market.NASDAQ, 1, 150 * market.Dollar, 85 * market.Cent, 1},
	{"XYZ", market.NASDAQ, 2, 10 * market.Dollar, 50 * market.Cent, 1},
	{"IBM", market.NYSE, 1, 120 * market.Dollar, market.Dollar, 0.2},
	{"F", market.NYSE, 1, 12 * market.Dollar, 12 * market.Cent, 0.6},
}
