package client

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net"
	"slices"
	"strings"

	"lowlat/wire/boe"
	"lowlat/wire/boe3"
	"lowlat/wire/shm"
)

// Config says who logs in, and what they want sent to them.
type Config struct {
	Username     string // up to 4 characters
	Password     string // up to 10
	SessionSubID string // up to 4

	// Return names the optional fields wanted on each type of message.
	Return map[boe.Type][]boe.Field

	// Replay is called during login with each message that the session has missed, which is
	// valid until it returns. If it is nil, no replay is asked for.
	Replay func(boe.Message)
	// Received is where Replay starts: the last message seen from each unit. Other units replay all.
	Received []boe.UnitSequence

	// FailedOver, if not nil, is called by Receive at the end of a new leader's replay. Sends are
	// still refused then, so every order that is unanswered at that moment has had no effect.
	FailedOver func(leader string)

	// BOE3 speaks version 3, which has an address of its own. Send then takes, and Receive and Replay give, the
	// messages of package boe3, a *boe3.ReplayComplete included. Return has no effect, since every field is always sent.
	BOE3 bool
}

// configError is a Config that no exchange could be sent.
type configError struct{ error }

func (e configError) Unwrap() error { return e.error }

const sharedMemory = "shm:"

// LoginError is the exchange's refusal of a login.
type LoginError struct {
	Status boe.LoginStatus
	Text   string
}

func (e *LoginError) Error() string {
	return fmt.Sprintf("login refused with status %q: %q", rune(e.Status), e.Text)
}

// Dial connects and logs in. The context bounds only that. The address is "HOST:PORT" for TCP,
// "shm:PATH" for shared memory, or for a cluster every node's "HOST:PORT", with commas.
//
// In a cluster it finds the leader as Seek does. When that is lost, stops, or is silent for 1.5
// seconds, Receive finds the next, and gives the messages that were missed and then a
// *boe.ReplayComplete. An order that is unanswered by then has had no effect, and may be sent again.
func Dial(ctx context.Context, addr string, config Config) (*Client, error) {
	addrs, err := splitAddrs(addr)
	if err != nil {
		return nil, err
	}
	if len(addrs) > 1 {
		return dialCluster(ctx, addrs, config)
	}
	conn, err := connect(ctx, addr)
	if err != nil {
		return nil, err
	}
	return Login(ctx, conn, config)
}

func connect(ctx context.Context, addr string) (net.Conn, error) {
	if path, shared := strings.CutPrefix(addr, sharedMemory); shared {
		return shm.Dial(ctx, path)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", addr)
}

// Login is Dial over a connection of the caller's making, which it closes if it fails.
// It returns once the replay is complete, and so the exchange is ready for orders.
func Login(ctx context.Context, conn io.ReadWriteCloser, config Config) (*Client, error) {
	c := newClient(conn, config.version())
	return c.start(ctx, silenceTicks, func() error { return c.login(config) })
}

func (c *Client) start(ctx context.Context, silence int, login func() error) (*Client, error) {
	c.whenStill(&c.in.reads, silence, c.abandon)
	stop := context.AfterFunc(ctx, func() { _ = c.Close() })
	err := login()
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		_ = c.Close() // the first error is the cause
		return nil, err
	}
	return c, nil
}

func (c *Client) login(config Config) error {
	request, err := config.request()
	if err != nil {
		return configError{err}
	}
	frame, err := c.version.loginFrame(request)
	if err != nil {
		return configError{err}
	}
	if err := c.write(frame); err != nil {
		return err
	}
	response, err := c.awaitAcceptance()
	if err != nil {
		return err
	}
	return c.begin(response, config)
}

// begin goes on from an accepted login.
func (c *Client) begin(response *boe.LoginResponse, config Config) error {
	c.out.sequence = response.LastReceivedSequenceNumber
	for _, pair := range response.Units {
		c.in.units = append(c.in.units, pair.Unit)
	}
	seen := config.Received
	if config.Replay == nil {
		seen = response.Units
	}
	for _, pair := range seen {
		c.in.received[pair.Unit] = pair.Sequence
	}
	c.whenStill(&c.out.writes, heartbeatTicks, c.heartbeat)
	return c.replay(config.Replay)
}

func (config Config) request() (*boe.LoginRequest, error) {
	var request boe.LoginRequest
	switch {
	case !boe.Pad(request.Username[:], config.Username):
		return nil, fmt.Errorf("username %q is longer than %d characters", config.Username, len(request.Username))
	case !boe.Pad(request.Password[:], config.Password):
		return nil, fmt.Errorf("the password is longer than %d characters", len(request.Password))
	case !boe.Pad(request.SessionSubID[:], config.SessionSubID):
		return nil, fmt.Errorf("SessionSubID %q is longer than %d characters", config.SessionSubID, len(request.SessionSubID))
	case config.Replay == nil:
		request.Resume(false)
	default:
		request.Resume(true, config.Received...)
	}
	for _, t := range slices.Sorted(maps.Keys(config.Return)) {
		if err := request.Return(t, config.Return[t]...); err != nil {
			return nil, err
		}
	}
	return &request, nil
}

func (c *Client) awaitAcceptance() (*boe.LoginResponse, error) {
	message, err := c.Receive()
	if err != nil {
		return nil, fmt.Errorf("no answer to the login: %w", err)
	}
	switch m := message.(type) {
	case *boe.LoginResponse:
		return m, refusalIn(m)
	case *boe3.LoginResponse:
		response := sharedResponse(m)
		return &response, refusalIn(&response)
	}
	return nil, fmt.Errorf("the login was answered by %T", message)
}

func refusalIn(response *boe.LoginResponse) error {
	if response.Status != boe.LoginAccepted {
		return &LoginError{Status: response.Status, Text: response.Text.String()}
	}
	return nil
}

func (c *Client) replay(handle func(boe.Message)) error {
	for {
		message, err := c.Receive()
		if err != nil {
			return fmt.Errorf("during replay: %w", err)
		}
		switch message.(type) {
		case *boe.ReplayComplete, *boe3.ReplayComplete:
			return nil
		}
		if handle != nil {
			handle(message)
		}
	}
}
