// Package clustertour owns `lowlat cluster`: it starts three nodes, and shows an order outlive its leader.
package clustertour

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"lowlat/core/market"
	"lowlat/internal/admin/ctl"
	"lowlat/internal/server/process"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// Config says how to run the tour.
type Config struct {
	Program  string // the lowlat binary
	Once     bool   // stop after the failover
	Out, Log io.Writer
}

const symbol = "ZVZZT"

// Run returns when ctx ends, and by then the nodes have exited and their folders are gone.
func Run(ctx context.Context, config Config) (err error) {
	nodes, err := process.ServeCluster(config.Program, config.Log, "--cpu=-1", "--idle=park", "--orders=65536", "--special-orders=8192")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, nodes.Close()) }()
	t := &tour{nodes: nodes, out: config.Out}
	for _, step := range []func(context.Context) error{t.meet, t.enter, t.show, t.failOver, t.show, t.rejoin} {
		if err == nil {
			err = step(ctx)
		}
	}
	if t.session != nil {
		_ = t.session.Close() // which cancels the order
	}
	if err == nil && !config.Once {
		t.invite()
		<-ctx.Done()
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

type tour struct {
	nodes          process.Cluster
	out            io.Writer
	leader, killed *process.Server
	session        *client.Client
}

func (t *tour) say(format string, args ...any) { _, _ = fmt.Fprintf(t.out, format+"\n", args...) }

func (t *tour) introduce(node *process.Server) {
	t.say("A node is process %d: BOE %s HTTP %s", node.PID(), node.Addr["BOE"], node.Addr["HTTP"])
}

func (t *tour) meet(ctx context.Context) (err error) {
	for _, node := range t.nodes {
		t.introduce(node)
	}
	t.leader, t.session, err = t.nodes.LogIn(ctx, "TOUR")
	return err
}

func (t *tour) enter(context.Context) error {
	t.say("\nThey have elected %s. Buy 100 %s at $10.00 there:", t.leader.Addr["BOE"], symbol)
	order := client.Order{ID: boe.MakeClOrdID("B1"), Symbol: market.MustSymbol(symbol), Side: market.Buy, Qty: 100, Price: 10 * market.Dollar}
	if err := errors.Join(t.session.Enter(order), t.session.Flush()); err != nil {
		return err
	}
	reply, err := t.session.Receive()
	if _, accepted := reply.(*boe.OrderAcknowledgment); err == nil && !accepted {
		return fmt.Errorf("the order was answered with %T", reply)
	}
	return err
}

func (t *tour) show(ctx context.Context) error {
	api, err := ctl.New(ctl.Options{HTTP: t.leader.Addr["HTTP"], Timeout: time.Minute})
	if err != nil {
		return err
	}
	return (&ctl.Session{Client: api, Out: t.out}).Orders(ctx, ctl.Query{Symbol: symbol})
}

func (t *tour) failOver(ctx context.Context) (err error) {
	t.say("\nkill -9 %d", t.leader.PID())
	start := time.Now()
	if err := t.leader.Kill(); err != nil {
		return err
	}
	_ = t.session.Close() // its other end has gone
	t.killed = t.leader
	if t.leader, t.session, err = t.nodes.LogIn(ctx, "TOUR"); err == nil {
		t.say("After %v the member is logged in to the new leader, %s, which has:", time.Since(start).Round(time.Millisecond), t.leader.Addr["BOE"])
	}
	return err
}

func (t *tour) rejoin(context.Context) error {
	t.say("\nThe old leader starts again from its folder.")
	err := t.killed.Restart()
	if err == nil {
		t.introduce(t.killed)
	}
	return err
}

func (t *tour) invite() {
	var addresses []string
	for _, node := range t.nodes {
		addresses = append(addresses, node.Addr["BOE"])
	}
	t.say("\nThe cluster is ready: log in as TEST with password test, and stop it with Ctrl-C. Try:")
	t.say("  lowlat ctl cluster --http %s\n  lowlat load --boe %s", t.leader.Addr["HTTP"], strings.Join(addresses, ","))
}
