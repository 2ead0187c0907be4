package sim

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"time"

	"lowlat/core"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	crowdSession = "SIM0"
	mostUnheard  = 256 // messages sent before the crowd waits for the exchange
	loginEvery   = time.Second
	loginWithin  = 5 * time.Second
)

// marker names no order, so the rejection of its cancel says that all before it has been handled.
var marker = boe.MakeClOrdID("MARKER")

// crowd is the background traders' BOE session. While that is down their orders are dropped.
type crowd struct {
	addr  string
	login client.Config
	log   *slog.Logger

	session   *client.Client
	heard     chan error // nil for each marker, and then why the session ended
	lastLogin time.Time
	names     map[core.OrderID]boe.ClOrdID
	lastName  uint64
	unheard   int
}

func (c *crowd) connect() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), loginWithin)
	defer cancel()
	c.lastLogin = time.Now()
	if c.session, err = client.Dial(ctx, c.addr, c.login); err != nil {
		return fmt.Errorf("log the background traders in: %w", err)
	}
	c.names, c.heard = map[core.OrderID]boe.ClOrdID{}, make(chan error, 2)
	go listen(c.session, c.heard)
	return nil
}

func listen(session *client.Client, heard chan<- error) {
	for {
		message, err := session.Receive()
		if err != nil {
			heard <- err
			return
		}
		if rejection, is := message.(*boe.CancelRejected); is && rejection.ClOrdID == marker {
			heard <- nil
		}
	}
}

func (c *crowd) order(command core.Command) {
	if c.session == nil && time.Since(c.lastLogin) >= loginEvery {
		c.warn(c.connect())
	}
	if c.session == nil {
		return
	}
	c.unheard++
	if err := c.write(&command); err != nil || c.unheard >= mostUnheard {
		c.warn(c.settle()) // which meets the same failure
	}
}

func (c *crowd) write(command *core.Command) error {
	name, open := c.names[command.ID]
	switch {
	case command.Verb == core.Enter:
		order := client.Order{Symbol: command.Symbol, Side: command.Side, Qty: command.Qty, Price: command.Price}
		if order.ID = c.rename(command.ID); command.TimeInForce == core.IOC {
			order.TimeInForce = boe.IOC
			delete(c.names, command.ID)
		}
		return c.session.Enter(order)
	case !open:
		return nil
	case command.Verb == core.Replace:
		return c.session.Modify(name, c.rename(command.ID), command.Qty, command.Price)
	}
	delete(c.names, command.ID)
	return c.session.Cancel(name)
}

func (c *crowd) rename(id core.OrderID) boe.ClOrdID {
	c.lastName++
	c.names[id] = boe.MakeClOrdID(strconv.FormatUint(c.lastName, 10))
	return c.names[id]
}

// settle returns once the exchange has handled every order so far, so that later news cannot overtake them.
func (c *crowd) settle() error {
	if c.unheard == 0 {
		return nil
	}
	c.unheard = 0
	err := errors.Join(c.session.Cancel(marker), c.session.Flush())
	if err == nil {
		err = <-c.heard
	}
	if err != nil {
		c.close()
	}
	return err
}

func (c *crowd) warn(err error) {
	if err != nil {
		c.log.Warn("the background traders have no session, and will log in again", "error", err)
	}
}

func (c *crowd) close() {
	if c.session != nil {
		_ = c.session.Close() // it has failed, or the market is ending
		c.session = nil
	}
}
