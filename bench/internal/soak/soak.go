// Package soak keeps many load generators busy on a server in another process, with its journal on, and samples that process's memory.
package soak

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"lowlat/bench/internal/load"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
)

const samples = 20

// Config describes a soak.
type Config struct {
	Server      string // the lowlat binary
	Connections int
	Rate        int // of each
	Duration    time.Duration
}

// Result is the generators' counts, and the server's own memory at even intervals.
type Result struct {
	Sent     uint64 `json:"sent"`
	Answered uint64 `json:"answered"`
	Rejects  uint64 `json:"rejects"`
	Fills    uint64 `json:"fills"`
	AnonMiB  []int  `json:"anonymous_mib"` // empty where the system does not say; the journal's mapped pages are the kernel's
}

func (r Result) String() string {
	return fmt.Sprintf("sent %d, answered %d (%d rejected), %d fills\nthe server's anonymous memory in MiB: %v\n", r.Sent, r.Answered, r.Rejects, r.Fills, r.AnonMiB)
}

// Run fails if any message goes unanswered, or the server does not stop cleanly.
func Run(ctx context.Context, config Config) (result Result, err error) {
	exchange, err := process.Serve(config.Server)
	if err != nil {
		return result, err
	}
	loaded, done := context.WithCancel(context.Background())
	memory := make(chan []int)
	go func() { memory <- watch(loaded, exchange.PID(), config.Duration/samples) }()
	result, err = drive(ctx, exchange.Addr["BOE"], config)
	done()
	result.AnonMiB = <-memory
	return result, errors.Join(err, exchange.Close())
}

// drive gives each member symbols of its own, so that its generator knows which orders are open.
func drive(ctx context.Context, addr string, config Config) (result Result, err error) {
	var members sync.WaitGroup
	var mutex sync.Mutex
	for n := range config.Connections {
		members.Go(func() {
			name := fmt.Sprintf("S%03d", n)
			report, failure := load.Run(ctx, load.Config{
				Addr: addr, Username: server.SandboxUsername, Password: server.SandboxPassword, Session: name, Symbols: []string{name + "A", name + "B"},
				Rate: config.Rate, Duration: config.Duration, Timeout: 10 * time.Second, Seed: uint64(n),
			})
			mutex.Lock()
			defer mutex.Unlock()
			if err = cmp.Or(err, failure); report != nil {
				result.Sent, result.Answered = result.Sent+report.Sent, result.Answered+report.Answered
				result.Rejects, result.Fills = result.Rejects+report.Rejects, result.Fills+report.Fills
			}
		})
	}
	members.Wait()
	return result, err
}

func watch(ctx context.Context, pid int, every time.Duration) (mib []int) {
	ticker := time.NewTicker(max(every, time.Millisecond))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return mib
		case <-ticker.C:
		}
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		_, line, _ := strings.Cut(string(status), "RssAnon:")
		var kib int
		if _, err := fmt.Sscan(line, &kib); err == nil {
			mib = append(mib, kib>>10)
		}
	}
}
