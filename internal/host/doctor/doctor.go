// Package doctor reads what decides latency on a machine, and says what to change. It changes nothing.
package doctor

import (
	"fmt"
	"strings"
)

// Status is the verdict on one thing.
type Status string

// The verdicts.
const (
	OK      Status = "ok"
	Change  Status = "change"
	Unknown Status = "unknown"
)

// Finding is one thing that was looked at.
type Finding struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	Found  string `json:"found"`
	Advice string `json:"advice,omitempty"`
}

// Report is all that the doctor found.
type Report struct {
	Findings []Finding `json:"findings"`
	Jitter   *Jitter   `json:"jitter,omitempty"`
	Layout   Layout    `json:"layout"`
}

// Examine judges a machine. A non-nil matcher is the CPU that the user wants the matching thread on.
func Examine(m Machine, matcher *int) (Report, error) {
	layout, err := m.layout(matcher)
	if err != nil {
		return Report{}, err
	}
	report := Report{Layout: layout}
	for _, check := range checks {
		finding := check.run(exam{m, layout.hot()})
		finding.Name = check.name
		report.Findings = append(report.Findings, finding)
	}
	return report, nil
}

// Add puts a measurement, and the verdict on it, in the report.
func (r *Report) Add(jitter Jitter) {
	r.Jitter = &jitter
	r.Findings = append(r.Findings, jitter.finding())
}

func (r Report) String() string {
	var out strings.Builder
	for _, f := range r.Findings {
		fmt.Fprintf(&out, "%-8s %-16s %s\n", f.Status, f.Name, f.Found)
		for line := range strings.Lines(f.Advice) {
			fmt.Fprintf(&out, "%25s → %s\n", "", strings.TrimSpace(line))
		}
	}
	if r.Jitter != nil {
		fmt.Fprintf(&out, "\n%s", r.Jitter)
	}
	fmt.Fprintf(&out, "\n%s\n  %s\n", r.Layout.Reason, r.Layout.Command)
	return out.String()
}

// verdict is ok if good, and otherwise asks for the change that advice describes.
func verdict(good bool, found, advice string) Finding {
	if good {
		return Finding{Status: OK, Found: found}
	}
	return Finding{Status: Change, Found: found, Advice: advice}
}

func unreadable(file string) Finding {
	return Finding{Status: Unknown, Found: "cannot read /" + file}
}
