package load

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

const maxIntervals = 120

// intervals holds latency by the time of the answer, from the end of the warm-up. All are made before the run and encoded
// after it, because encoding allocates. The zero value keeps nothing.
type intervals struct {
	length time.Duration // whole seconds
	each   []histogram   // the last also takes the answers that come after the end
}

func newIntervals(duration time.Duration) intervals {
	v := intervals{length: ((duration-1)/(maxIntervals*time.Second) + 1) * time.Second}
	for from := time.Duration(0); from < duration; from += v.length {
		v.each = append(v.each, newHistogram(3))
	}
	return v
}

func (v *intervals) record(at, latency time.Duration) {
	if len(v.each) > 0 {
		v.each[min(int(at/v.length), len(v.each)-1)].record(latency)
	}
}

// WriteLog writes runs that had KeepIntervals as one HdrHistogram interval log, in nanoseconds.
// If there are several, each is tagged with its rate. The notes, each of one line, become comments.
func WriteLog(to io.Writer, notes []string, runs []*Report) error {
	if len(runs) == 0 {
		return nil
	}
	buffer := bufio.NewWriter(to)
	log := hdrhistogram.NewHistogramLogWriter(buffer)
	base := runs[0].start.Unix() * 1000 // the header holds whole seconds
	log.SetBaseTime(base)
	err := errors.Join(log.OutputLogFormatVersion(), log.OutputStartTime(base), log.OutputBaseTime(base))
	for _, note := range notes {
		// Readers look for "#[StartTime" anywhere in a comment.
		err = errors.Join(err, log.OutputComment(strings.ReplaceAll(note, "#", `\x23`)))
	}
	err = errors.Join(err, log.OutputLegend())
	for _, r := range runs {
		tag := ""
		if len(runs) > 1 {
			tag = fmt.Sprintf("rate-%d", r.Rate)
		}
		if err == nil {
			err = r.logIntervals(log, tag)
		}
	}
	if err != nil {
		return err
	}
	return buffer.Flush()
}

func (r *Report) logIntervals(log *hdrhistogram.HistogramLogWriter, tag string) error {
	for i, h := range r.intervals.each {
		from := r.Warmup + time.Duration(i)*r.intervals.length
		if from > r.Elapsed {
			break
		}
		until := min(from+r.intervals.length, r.Elapsed)
		if i == len(r.intervals.each)-1 {
			until = r.Elapsed
		}
		h.counts.SetTag(tag)
		h.counts.SetStartTimeMs(r.start.Add(from).UnixMilli())
		h.counts.SetEndTimeMs(r.start.Add(until).UnixMilli())
		if err := log.OutputIntervalHistogram(h.counts); err != nil {
			return err
		}
	}
	return nil
}
