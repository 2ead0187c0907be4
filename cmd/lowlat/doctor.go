package main

import (
	"context"
	"fmt"
	"time"

	"lowlat/internal/cli"
	"lowlat/internal/host/doctor"
)

type doctorCmd struct {
	Duration time.Duration           `default:"2s" help:"How long to measure the jitter of a spinning core; 0 skips it."`
	CPU      *int                    `placeholder:"N" help:"The CPU to examine for the matching thread. By default, the most suitable."`
	JSON     cli.JSON[doctor.Report] `help:"Print the result as one JSON object."`
}

func (c *doctorCmd) Run(ctx context.Context) error {
	if c.Duration < 0 {
		return fmt.Errorf("--duration %s is negative", c.Duration)
	}
	report, err := doctor.Examine(doctor.Here(), c.CPU)
	if err != nil {
		return fmt.Errorf("--cpu: %w", err)
	}
	if c.Duration > 0 {
		report.Add(doctor.Measure(ctx, report.Layout.CPU, c.Duration))
	}
	return c.JSON.Print(report)
}
