package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"

	"lowlat/internal/admin"
	"lowlat/internal/exchange"
	"lowlat/internal/host/disk"
	"lowlat/internal/host/quiet"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/storage/cluster"
	"lowlat/internal/storage/store"
)

const nodeFolder = "raft" // in the data folder

// Duties are what the caller of RunNode does as the node's role changes.
type Duties struct {
	Ready func([]Service)                        // once, when the node answers
	Lead  func(*Server) (stop func(), err error) // at the start of each spell of leading
}

// node declines logins while it follows, and runs a Server on the same addresses while it leads.
type node struct {
	config    Config
	duties    Duties
	cluster   *cluster.Node
	declining []net.Listener // one for each door; none while it leads
	http      *admin.Listener
}

// RunNode is one node of a cluster, until the context ends or there is a fault.
func RunNode(ctx context.Context, config Config, duties Duties) (err error) {
	if err := config.complete(); err != nil {
		return err
	}
	config.Engine.LateApply = true
	folder := disk.OS(config.Data)
	lock, err := folder.Lock()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Close()) }()
	if snapshots, err := store.Snapshots(folder); err != nil || len(snapshots) != 0 {
		return errors.Join(fmt.Errorf("%s belongs to a single server: give a node a folder of its own", folder), err)
	}
	if config.Threads.Production {
		defer quiet.Process(config.Log)()
	}
	n := &node{config: config, duties: duties}
	defer func() { err = errors.Join(err, n.close()) }()
	if err := n.start(); err != nil {
		return err
	}
	for err == nil {
		err = n.followThenLead(ctx)
	}
	if errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

func (n *node) start() (err error) {
	c := &n.config
	if err := n.listen(); err != nil {
		return err
	}
	n.cluster, err = cluster.Start(c.Cluster, cluster.Home{
		Folder: filepath.Join(c.Data, nodeFolder), Unit: c.exchange(), BOE: reachable(c.BOE, cmp.Or(c.Cluster.Advertise, c.Cluster.Bind)),
		KeepDays: c.Store.KeepDays, Log: c.Log,
	})
	if err != nil {
		return err
	}
	services := []Service{{"BOE", c.BOE}, {"Raft", n.cluster.Status().Node}}
	for _, door := range c.doors() {
		services = append(services, Service{door.Name(), door.Addr})
	}
	if c.HTTP != "" {
		if n.http, err = admin.Listen(c.HTTP, c.Access, admin.Exchange{Cluster: n.cluster}, c.Log); err != nil {
			return err
		}
		services = append(services, Service{"HTTP", n.http.Addr()})
	}
	n.duties.Ready(services)
	return nil
}

// reachable names a listener on every interface by the host that the other nodes use.
func reachable(listening, raft string) string {
	host, port, _ := net.SplitHostPort(listening)
	if net.ParseIP(host).IsUnspecified() {
		host, _, _ = net.SplitHostPort(raft)
	}
	return net.JoinHostPort(host, port)
}

func (n *node) doors() []gateway.Door {
	return append(n.config.doors(), gateway.Door{Addr: n.config.BOE})
}

// listen keeps the addresses that it gets, so that a port 0 is picked only once.
func (n *node) listen() error {
	for _, door := range n.doors() {
		listener, err := door.Listen()
		if err != nil {
			return err
		}
		n.declining, *n.config.place(door.Protocol) = append(n.declining, listener), listener.Addr().String()
	}
	return nil
}

func (n *node) stopDeclining() {
	for _, listener := range n.declining {
		_ = listener.Close() // can fail only by being closed already
	}
	n.declining = nil
}

func (n *node) followThenLead(ctx context.Context) error {
	for i, door := range n.doors() {
		go gateway.DeclineAll(n.declining[i], door.Protocol, func() string { return n.whereToGo(door.Protocol) })
	}
	term, err := n.cluster.Lead(ctx)
	if err != nil {
		return err
	}
	n.stopDeclining()
	if err := (&leading{n, term}).run(ctx); err != nil {
		return err
	}
	return n.listen()
}

func (n *node) whereToGo(protocol exchange.Protocol) string {
	switch status := n.cluster.Status(); {
	case status.LeaderBOE == "" || status.Leader == status.Node:
		return "not the leader: none is elected"
	case protocol == exchange.BOE3: // the log has only the leader's BOE2 address
		return "not the leader: its BOE2 is on " + status.LeaderBOE
	default:
		return "not the leader: try " + status.LeaderBOE
	}
}

func (n *node) close() (err error) {
	n.stopDeclining()
	if n.http != nil {
		err = errors.Join(err, n.http.Close())
	}
	if n.cluster != nil {
		err = errors.Join(err, n.cluster.Close())
	}
	return err
}
