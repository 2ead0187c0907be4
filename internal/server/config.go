package server

import (
	"cmp"
	"fmt"
	"log/slog"
	"time"

	"lowlat/core"
	"lowlat/internal/admin"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/exchange/units"
	"lowlat/internal/marketdata/feed"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/storage/cluster"
	"lowlat/internal/storage/store"
	"lowlat/wire/boe"
)

// The sandbox's credentials. Any SessionSubID goes with them.
const (
	SandboxUsername = "TEST"
	SandboxPassword = "test"
)

// Config describes a server. Only BOE must be set.
type Config struct {
	BOE      string       // host:port; port 0 picks a free one
	BOE3     string       // likewise; empty for no BOE3
	HTTP     string       // likewise; empty for no HTTP listener
	Access   admin.Access // to HTTP
	Core     core.Config
	Unit     uint8          // the matching unit that this is; 1 if 0
	Units    units.Table    // which unit trades which symbols; empty if this is the only one
	Setup    []core.Command // applied at each start
	Ports    int            // most sessions
	Engine   engine.Config  // the matching thread's CPU and idle strategy
	Recall   int            // how many of the latest orders HTTP can tell of, a power of two; history.DefaultRecall if 0
	Threads  Threads
	Limits   gateway.Limits
	Patience time.Duration // with a venue that owes an answer; away.DefaultPatience if 0
	Log      *slog.Logger

	// Members checks a login, which may take long. If it is nil the server is a sandbox, whose sessions all have one Profile.
	Members func(username, subID, password string) (exchange.Profile, boe.LoginStatus)
	Sandbox exchange.Profile

	Cluster cluster.Config // for RunNode

	Feed   feed.Config // there is none unless it is On
	FIX    FIXConfig
	Venues []VenueConfig

	Data       string // the data folder; empty keeps nothing
	Store      store.Options
	Grace      time.Duration                   // for a member to come back after a crash, before cancel on disconnect
	NextDayEnd func(after time.Time) time.Time // nil if the trading day never ends
}

func (c *Config) complete() (err error) {
	c.Log, c.Unit = cmp.Or(c.Log, slog.Default()), cmp.Or(c.Unit, 1)
	c.Engine.Log = cmp.Or(c.Engine.Log, c.Log)
	if c.Ports = cmp.Or(c.Ports, exchange.DefaultPorts); c.Ports < 1 || c.Ports > exchange.MaxPorts {
		return fmt.Errorf("%d sessions: the number must be from 1 to %d", c.Ports, exchange.MaxPorts)
	}
	if c.Patience < 0 {
		return fmt.Errorf("a patience with venues of %v is negative", c.Patience)
	}
	if c.FIX.Certificate != nil || len(c.Venues) != 0 || c.Cluster.Bind != "" { // each has goroutines on an order's way
		c.Engine.Dedicated = false
	}
	if c.Engine.SlowCommit = c.Data != "" && c.Store.Sync || c.Cluster.Bind != ""; c.Members == nil {
		c.BOE, err = loopback("BOE", c.BOE, "the sandbox's password is public")
	}
	if err == nil && c.Members == nil && c.FIX.Addr != "" {
		c.FIX.Addr, err = loopback("FIX", c.FIX.Addr, "the sandbox takes anyone")
	}
	if err == nil && c.Members == nil && c.BOE3 != "" {
		c.BOE3, err = loopback("BOE3", c.BOE3, "the sandbox's password is public")
	}
	if err != nil || c.HTTP == "" {
		return err
	}
	_, err = admin.Resolve(c.HTTP, c.Access) // before anything is recovered, which may take long
	return err
}

// doors are those of the protocols beside BOE.
func (c *Config) doors() (doors []gateway.Door) {
	if c.BOE3 != "" {
		doors = append(doors, gateway.Door{Protocol: exchange.BOE3, Addr: c.BOE3})
	}
	if c.FIX.Addr != "" {
		doors = append(doors, c.FIX.door())
	}
	return doors
}

// place gives the setting that has a protocol's address.
func (c *Config) place(protocol exchange.Protocol) *string {
	switch protocol {
	case exchange.FIX:
		return &c.FIX.Addr
	case exchange.BOE3:
		return &c.BOE3
	default:
		return &c.BOE
	}
}

func (c *Config) gateway(found recovered) gateway.Config {
	config := gateway.Config{
		Unit: c.Unit, Ports: c.Ports, Limits: c.Limits, Log: c.Log, Authenticate: c.Members, SlowAuthenticate: c.Members != nil,
		Streams: found.streams, Sessions: found.sessions, Grace: c.Grace, NextDayEnd: c.NextDayEnd,
		Stages: c.Engine.Stages, SlowCommit: c.Engine.SlowCommit, Latencies: c.latencies(), FIX: c.fix(),
	}
	if c.Members == nil {
		config.Authenticate = c.sandbox
	}
	if c.NextDayEnd != nil {
		config.DayEnd = c.NextDayEnd(time.Unix(0, cmp.Or(found.dayStart, time.Now().UnixNano())))
	}
	return config
}

func (c *Config) sandbox(username, _, password string) (exchange.Profile, boe.LoginStatus) {
	if username != SandboxUsername || password != SandboxPassword {
		return exchange.Profile{}, boe.LoginNotAuthorized
	}
	return c.Sandbox, boe.LoginAccepted
}
