package load

import (
	"fmt"
	"time"
)

// Effort says whether the generator itself was the limit.
type Effort struct {
	Limited bool    `json:"limited"`
	Warning string  `json:"warning,omitempty"`
	Busy    float64 `json:"busy"` // the share of the run spent sending and receiving
	// Lateness counts as on time the messages that the exchange held back.
	Lateness Percentiles `json:"lateness"`
}

const (
	saturated     = 0.9
	leastLateness = 10 * time.Microsecond // worth a warning
)

func judge(busy float64, own, latency Percentiles) Effort {
	blamed := func(late, of time.Duration) bool { return late >= leastLateness && 2*late >= of }
	var why string
	switch {
	case busy >= saturated:
		why = fmt.Sprintf("its thread was busy for %.0f%% of the run", 100*busy)
	case blamed(own.P50, latency.P50):
		why = fmt.Sprintf("it sent half of the messages %v late or more, through no fault of the exchange", own.P50.Round(time.Microsecond))
	case blamed(own.P99, latency.P99):
		why = fmt.Sprintf("it sent 1%% of the messages %v late or more, through no fault of the exchange", own.P99.Round(time.Microsecond))
	default:
		return Effort{Busy: busy, Lateness: own}
	}
	return Effort{Limited: true, Warning: "the generator was the limit: " + why, Busy: busy, Lateness: own}
}
