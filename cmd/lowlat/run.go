package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/script"
)

type runCmd struct {
	File string  `arg:"" predictor:"script" help:"The script, the name of a built-in example, or - for standard input."`
	JSON bool    `help:"Print one JSON object an event."`
	Diff *string `placeholder:"AMENDMENT" predictor:"amendment" help:"Play the script with and without a filing, and print only what differs: nds, retire-swpb, drt, replace-priority or sub-dollar."`
}

func (c *runCmd) Run() (err error) {
	options := script.Options{JSON: c.JSON}
	if c.Diff != nil {
		if options.Diff, err = script.ParseAmendment(*c.Diff); err != nil {
			return fmt.Errorf("--diff: %w", err)
		}
	}
	file, err := openScript(c.File)
	if err != nil {
		return err
	}
	options.Name = file.Name
	return errors.Join(script.Run(file, os.Stdout, options), file.Close())
}

// openScript turns to the built-in examples only where no file has the name, so a user's file always wins.
func openScript(name string) (*input.File, error) {
	if _, err := os.Lstat(name); errors.Is(err, fs.ErrNotExist) {
		if found, ok := findExample(exampleScripts(), name); ok {
			fmt.Fprintf(os.Stderr, "lowlat: there is no file %q, so this is the built-in example %s\n", name, found.name())
			return input.New("examples/"+found.path, bytes.NewReader(found.content))
		}
	}
	return input.Open(name)
}
