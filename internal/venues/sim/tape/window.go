package tape

import (
	"time"

	"lowlat/core/market"
)

// window holds the sales of the last five minutes, summed by the second so that its size is bounded.
type window struct {
	seconds []sales // oldest first
	total   sales
}

type sales struct {
	second     time.Duration
	sum, count int64
}

func (w *window) add(now time.Duration, price market.Price) {
	w.forget(now)
	if second := now.Truncate(time.Second); len(w.seconds) == 0 || w.seconds[len(w.seconds)-1].second != second {
		w.seconds = append(w.seconds, sales{second: second})
	}
	w.seconds[len(w.seconds)-1].add(int64(price), 1)
	w.total.add(int64(price), 1)
}

func (s *sales) add(sum, count int64) { s.sum, s.count = s.sum+sum, s.count+count }

func (w *window) forget(now time.Duration) {
	for len(w.seconds) > 0 && now-w.seconds[0].second >= meanOver {
		w.total.add(-w.seconds[0].sum, -w.seconds[0].count)
		w.seconds = w.seconds[1:]
	}
}

// mean weighs every sale alike, whatever its size. It is zero if there are none.
func (w *window) mean(now time.Duration) market.Price {
	w.forget(now)
	return market.Price(w.total.sum / max(1, w.total.count))
}
