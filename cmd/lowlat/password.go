package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/term"

	"lowlat/internal/scenario/input"
)

// readPassword gives the terminal its echo back even when interrupted.
func readPassword(ctx context.Context) (string, error) {
	read, terminal := pipedPassword, int(os.Stdin.Fd())
	if state, err := term.GetState(terminal); err == nil {
		defer func() { _ = term.Restore(terminal, state) }() // fails only if the terminal has gone
		read = func() (string, error) { return typedPassword(terminal) }
	}
	var password string
	done := make(chan error, 1)
	go func() {
		var err error
		password, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return password, err
	case <-ctx.Done():
		return "", errors.New("interrupted")
	}
}

func typedPassword(terminal int) (string, error) {
	var typed [2]string
	for i, prompt := range [...]string{"Password: ", "Again: "} {
		fmt.Fprint(os.Stderr, prompt)
		text, err := term.ReadPassword(terminal)
		if fmt.Fprintln(os.Stderr); err != nil {
			return "", fmt.Errorf("read the password: %w", err)
		}
		typed[i] = string(text)
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ")
	}
	return typed[0], nil
}

func pipedPassword() (password string, err error) {
	source, err := input.Open(input.Stdin)
	if err != nil {
		return "", err
	}
	err = source.Lines().Each(func(line string) error {
		if password != "" {
			return errors.New("give one password, on one line")
		}
		password = line
		return nil
	})
	return password, err
}
