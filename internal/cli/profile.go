package cli

import (
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
)

// Profile gives a command --cpuprofile.
type Profile struct {
	CPUProfile string `name:"cpuprofile" placeholder:"FILE" type:"path" help:"Write a CPU profile for go tool pprof."`
}

// Start begins the profile, if one was asked for.
func (f Profile) Start() (stop func() error, err error) {
	if f.CPUProfile == "" {
		return func() error { return nil }, nil
	}
	file, err := os.Create(f.CPUProfile)
	if err != nil {
		return nil, fmt.Errorf("--cpuprofile: %w", err)
	}
	if err := pprof.StartCPUProfile(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return file.Close()
	}, nil
}
