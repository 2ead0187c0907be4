package config

import (
	"cmp"
	"errors"
	"math"
	"net"
	"os"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
)

const (
	membersFailedLogins = 10
	minFrameBytes       = 256
	maxFrameBytes       = math.MaxUint16 + 2
	minBacklogBytes     = 64 << 10
)

// Resolve checks all that can be checked before a server starts, and reports every fault. It changes nothing on disk.
func (f *File) Resolve() (server.Config, error) {
	c := &checker{File: f}
	matching := c.engine()
	config := server.Config{
		BOE:        f.Listen.BOE,
		HTTP:       f.Listen.HTTP,
		Access:     c.access(),
		Core:       c.core(),
		Ports:      c.within("capacity.sessions", f.Capacity.Sessions, 1, exchange.MaxPorts),
		Engine:     matching,
		Threads:    c.threads(&matching),
		Limits:     c.limits(),
		Patience:   c.duration("routing.patience", &f.Routing.Patience, time.Millisecond),
		Grace:      c.duration("storage.restart_grace", &f.Storage.RestartGrace, 0),
		NextDayEnd: c.rollover(),
	}
	config.Data, config.Store = c.storage()
	config.Unit, config.Units = c.units()
	config.Setup = append(c.listings(config.Units.Span(config.Unit)), c.tables(config.Core.Venue)...)
	if common := c.profile("ports", &f.Ports, exchange.Profile{MayPurge: len(f.Members) == 0, ListedOnly: f.Rules.ListedOnly}); len(f.Members) == 0 {
		config.Sandbox = common
	} else {
		members := c.roster(common)
		config.Members, config.FIX.Members = members.admit, members.fix
	}
	config.Cluster = c.cluster()
	c.listeners()
	c.boe3(&config)
	c.feed(&config)
	c.fix(&config)
	c.venues(&config)
	return config, errors.Join(c.faults...)
}

func (c *checker) listeners() {
	boe := c.address("listen.boe", c.Listen.BOE)
	if boe != nil && !boe.IP.IsLoopback() {
		c.refusePublicPassword("listen.boe", c.Listen.BOE)
	}
	if c.Listen.HTTP == "" {
		return
	}
	switch http := c.address("listen.http", c.Listen.HTTP); {
	case http == nil:
	case boe != nil && boe.Port != 0 && boe.Port == http.Port && (boe.IP.Equal(http.IP) || everywhere(boe) || everywhere(http)):
		c.fail("listen.http", "port %d is BOE's too", http.Port)
	}
}

func everywhere(address *net.TCPAddr) bool { return address.IP == nil || address.IP.IsUnspecified() }

func (c *checker) address(key, text string) *net.TCPAddr {
	if text == "" {
		c.fail(key, "an address is needed, such as 127.0.0.1:9400")
		return nil
	}
	address, err := net.ResolveTCPAddr("tcp", text)
	if err != nil {
		c.fail(key, "%q is not a host:port: %w", text, err)
	}
	return address
}

// storage gives no folder where nothing is to be kept.
func (c *checker) storage() (folder string, options store.Options) {
	s := &c.Storage
	options.SegmentBytes = c.within("storage.segment_bytes", s.SegmentBytes, journal.MinSegmentBytes, journal.MaxSegmentBytes)
	options.SnapshotEvery = c.within("storage.snapshot_every", s.SnapshotEvery, 1, math.MaxInt32)
	options.KeepDays = c.within("storage.keep_days", s.KeepDays, 0, math.MaxInt32)
	type durability struct{ keep, sync bool }
	chosen, _ := choose(c, "storage.durability", cmp.Or(s.Durability, "process"),
		map[string]durability{"none": {}, "process": {keep: true}, "disk": {keep: true, sync: true}})
	if !chosen.keep {
		return "", options
	}
	if s.Data == "" && s.Durability != "" {
		c.fail("storage.durability", "%q needs a data folder: give --data or storage.data", s.Durability)
	}
	if info, err := os.Stat(s.Data); err == nil && !info.IsDir() {
		c.fail("storage.data", "%q is not a folder", s.Data)
	}
	options.Sync = chosen.sync
	return s.Data, options
}

func (c *checker) limits() gateway.Limits {
	given := &c.Connections
	limits := gateway.Limits{
		Connections:  c.optional("connections.max", given.Max, 1, math.MaxInt32),
		Login:        c.duration("connections.login", given.Login, time.Millisecond),
		FailedLogins: c.optional("connections.failed_logins", given.FailedLogins, 0, math.MaxInt32),
		FrameBytes:   c.optional("connections.frame_bytes", given.FrameBytes, minFrameBytes, maxFrameBytes),
		BacklogBytes: c.optional("connections.backlog_bytes", given.BacklogBytes, minBacklogBytes, math.MaxInt32),
		Heartbeat:    c.duration("connections.heartbeat", given.Heartbeat, time.Millisecond),
		Silence:      c.duration("connections.silence", given.Silence, time.Millisecond),
	}
	if given.FailedLogins == nil && len(c.Members) != 0 {
		limits.FailedLogins = membersFailedLogins
	}
	return limits
}
