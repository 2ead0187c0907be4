package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lowlat/wire/boe"
)

// ErrFailingOver refuses a send from when a cluster's leader is lost until Receive has given the
// *boe.ReplayComplete from the next. Nothing is ever sent again unasked.
var ErrFailingOver = errors.New("the leader was lost, and the session is failing over")

// leaderSilenceTicks is one missed heartbeat, by when the others have elected another leader.
const leaderSilenceTicks = 6

// cluster is what a Client needs to log in again. Once Dial has returned it is the receiver's.
type cluster struct {
	addrs  []string
	leader string
	config Config
}

func dialCluster(ctx context.Context, addrs []string, config Config) (*Client, error) {
	request, err := config.request()
	if err != nil {
		return nil, err
	}
	v := config.version()
	frame, err := v.loginFrame(request)
	if err != nil {
		return nil, err
	}
	leader, err := Seek(ctx, strings.Join(addrs, ","), func(ctx context.Context, addr string) (*greeting, error) { return greet(ctx, addr, v, frame) })
	if err != nil {
		return nil, err
	}
	c := newClient(leader.Conn, v)
	c.cluster = &cluster{addrs: addrs, leader: leader.addr, config: config}
	return c.start(ctx, leaderSilenceTicks, func() error { return c.begin(&leader.response, config) })
}

// failOver gives nil once a new leader's replay is there to read, or else how the session has ended.
func (c *Client) failOver(cause error) error {
	if c.cluster == nil || c.life.Err() != nil {
		return cause
	}
	_ = c.conn.Close() // frees a sender that waits on it
	c.out.Lock()
	loggedOut := errors.Is(c.out.err, errLoggedOut)
	if !loggedOut {
		c.out.err, c.out.replaying = ErrFailingOver, false
	}
	if c.out.Unlock(); loggedOut {
		return cause
	}
	leader, err := c.cluster.seek(c.life, c.Received())
	if err == nil {
		err = c.adopt(leader)
	}
	if err != nil {
		return fmt.Errorf("cannot fail over from %s: %w", c.cluster.leader, err)
	}
	return nil
}

// giveUp tells senders that the session has ended, so that they wait for no failover.
func (c *Client) giveUp() {
	if c.cluster == nil {
		return
	}
	_ = c.conn.Close() // frees a sender that waits on it
	c.out.Lock()
	defer c.out.Unlock()
	if !errors.Is(c.out.err, errLoggedOut) {
		c.out.err, c.out.replaying = c.in.err, false
	}
}

// seek asks the lost leader last.
func (k *cluster) seek(ctx context.Context, received []boe.UnitSequence) (*greeting, error) {
	request, err := k.config.request()
	if err != nil {
		return nil, err
	}
	request.Resume(true, received...)
	v, after := k.config.version(), slices.Index(k.addrs, k.leader)+1
	frame, err := v.loginFrame(request)
	if err != nil {
		return nil, err
	}
	return Seek(ctx, strings.Join(slices.Concat(k.addrs[after:], k.addrs[:after]), ","), func(ctx context.Context, addr string) (*greeting, error) {
		leader, err := greet(ctx, addr, v, frame)
		if refusal, refused := errors.AsType[*LoginError](err); refused && refusal.Status == boe.LoginInUse {
			err = errors.New(refusal.Text) // not final: the node may have yet to see the old connection end
		}
		return leader, err
	})
}

// adopt puts the new leader's connection in place of the old.
func (c *Client) adopt(leader *greeting) error {
	c.out.Lock()
	defer c.out.Unlock()
	c.swap.Lock()
	defer c.swap.Unlock()
	if err := c.life.Err(); err != nil {
		return errors.Join(err, leader.Close())
	}
	c.conn, c.cluster.leader, c.in.unread = leader.Conn, leader.addr, nil
	c.out.sequence, c.out.replaying = leader.response.LastReceivedSequenceNumber, true
	c.silent.Store(false)
	return nil
}

// resume ends a failover, if there is one, at the end of the replay.
func (c *Client) resume() {
	if c.cluster == nil || !c.out.replaying { // only the receiver writes it
		return
	}
	if tell := c.cluster.config.FailedOver; tell != nil {
		tell(c.cluster.leader)
	}
	c.out.Lock()
	defer c.out.Unlock()
	c.out.buffer, c.out.err, c.out.replaying = c.out.buffer[:0], nil, false
}
