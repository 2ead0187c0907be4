package bench

import (
	"context"
	"os"
	"time"

	"lowlat/bench/internal/demo"
	"lowlat/internal/cli"
)

type demoCmd struct {
	JSON cli.JSON[demo.Result] `name:"json" help:"Print the results as one JSON object, and the tour on standard error."`
}

func (c *demoCmd) Run(ctx context.Context) error {
	tour := os.Stdout
	if c.JSON {
		tour = os.Stderr
	}
	result, err := demo.Run(ctx, tour, 3*time.Second)
	if err != nil || !c.JSON {
		return err
	}
	return c.JSON.Print(result)
}
