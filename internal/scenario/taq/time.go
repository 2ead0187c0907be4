package taq

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

var plainSeconds = regexp.MustCompile(`^\d+(\.\d+)?$`)

// Dates that start with the day or the month are left out: 01/02/2018 is either.
var dateLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07"}

var toRFC3339 = strings.NewReplacer(" UTC", "Z", " +", "+", " -", "-", " ", "T", "/", "-")

// ParseTime reads a recorded time: seconds, a date and time, or a time of day. Only differences between results mean anything.
func ParseTime(text string) (time.Duration, error) {
	if seconds, err := time.ParseDuration(text + "s"); err == nil && plainSeconds.MatchString(text) {
		return seconds, nil
	}
	upper := strings.ToUpper(text)
	for _, layout := range dateLayouts {
		if at, err := time.Parse(layout, toRFC3339.Replace(upper)); err == nil {
			return at.Sub(time.Unix(0, 0)), nil
		}
	}
	for _, layout := range []string{time.TimeOnly, "3:04:05 PM"} {
		if at, err := time.Parse(layout, upper); err == nil {
			return at.Sub(at.Truncate(24 * time.Hour)), nil
		}
	}
	return 0, fmt.Errorf("time %.40q is not seconds, a date and time such as 2018-01-02 09:30:00, or a time of day", text)
}
