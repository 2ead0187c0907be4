package pair

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"

	"lowlat/internal/admin/ctl"
	"lowlat/internal/host/child"
	"lowlat/internal/venues/away"
)

// An exchange is one "lowlat serve" process.
type exchange struct {
	name, boe, http string
	exited          chan struct{}
	fault           error
}

// start returns once the exchange is ready. It is stopped when ctx ends, and calls failed if it ends by itself.
func start(ctx context.Context, failed context.CancelCauseFunc, config Config, name, toml string) (*exchange, error) {
	command := exec.CommandContext(ctx, config.Program, "serve", "--config", "-")
	command.Stdin, command.SysProcAttr = strings.NewReader(toml), child.Tied()
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(syscall.SIGTERM) }, 5*time.Second
	output, writer := io.Pipe()
	command.Stdout, command.Stderr = writer, writer
	if err := command.Start(); err != nil {
		return nil, fmt.Errorf("start %s: %w", name, err)
	}
	e, ready, last := &exchange{name: name, exited: make(chan struct{})}, make(chan string, 1), make(chan string, 1)
	go func() { last <- e.read(output, ready, config.Log) }()
	go func() {
		defer close(e.exited)
		_ = errors.Join(command.Wait(), writer.Close()) // ProcessState tells more
		words, state := <-last, command.ProcessState
		if ctx.Err() == nil {
			failed(fmt.Errorf("%s has ended with %v: %s", name, state, words))
		} else if state.ExitCode() > 0 {
			e.fault = fmt.Errorf("%s stopped with %v: %s", name, state, words)
		}
	}()
	select {
	case line := <-ready:
		e.boe, e.http = after(line, "BOE"), after(line, "HTTP")
		_, err := fmt.Fprintf(config.Out, "%s is process %d:%s\n", name, command.Process.Pid, strings.TrimPrefix(line, readyLine))
		return e, err
	case <-ctx.Done():
		return e, ctx.Err()
	}
}

const readyLine = "lowlat ready:"

// read passes on the process's lines, and gives the last.
func (e *exchange) read(output io.ReadCloser, ready chan<- string, log io.Writer) (last string) {
	defer func() { _ = output.Close() }() // so that a line too long to scan cannot block the process
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if last = lines.Text(); strings.HasPrefix(last, readyLine) {
			ready <- last
		}
		_, _ = fmt.Fprintf(log, "%s| %s\n", e.name, last)
	}
	return last
}

func after(line, word string) string {
	words := append(strings.Fields(line), "")
	return words[slices.Index(words, word)+1]
}

// wait does nothing for an exchange that was never started.
func (e *exchange) wait() error {
	if e == nil {
		return nil
	}
	<-e.exited
	return e.fault
}

// awaitLink asks the operator's route until the link to the other exchange is as wanted.
func (e *exchange) awaitLink(ctx context.Context, other *exchange, wanted func(*away.LinkState) bool) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for link := new(away.LinkState); !wanted(link); time.Sleep(10 * time.Millisecond) {
		state, err := e.away(ctx)
		if err != nil {
			return fmt.Errorf("wait for %s's link to %s, last seen as %+v: %w", e.name, other.name, *link, err)
		}
		if now := state.Venues[other.name].Link; now != nil {
			link = now
		}
	}
	return nil
}

func (e *exchange) away(ctx context.Context) (state away.State, _ error) {
	client, err := ctl.New(ctl.Options{HTTP: e.http}) // which finds the token, if the exchange has inherited one
	if err == nil {
		state, _, err = ctl.Ask[away.State](ctx, client, http.MethodGet, "/api/away", nil)
	}
	return state, err
}
