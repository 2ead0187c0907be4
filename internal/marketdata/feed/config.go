// Package feed sends Multicast PITCH, and serves the Gap Request Proxy and the Spin server with which a reader recovers.
//
//	                     ┌─▶ live channel, shared memory
//	matching thread ─────┤                              ┌─▶ Gap Request Proxy ─▶ gap channel
//	  Add, Send          └─▶ queue ─▶ keeper ─▶ history ┤
//	                                                    └─▶ lagging book ─▶ Spin server
//
// The matching thread writes the live blocks itself: on a machine with few cores, waking another thread
// would cost order entry more than the write does. All else runs behind the queue, and cannot hold it up.
package feed

import (
	"cmp"
	"log/slog"
	"time"
)

// Config says where the feed goes and who may recover from it. Addr or SHM must be set.
type Config struct {
	Addr      string // UDP host:port of the live channel, unicast or multicast; port 0 picks one that is free
	Gap       string // likewise, of the gap channel; Addr if empty
	SHM       string // the path of a Unix socket that hands out the live blocks in shared memory
	Interface string // for multicast, by name or address; the routing table's choice if empty
	TTL       int    // for multicast; 1 if 0

	GRP, Spin Listener
	Unit      uint8 // 1 if 0
	Limits    Limits

	// Authenticate gives the Status of a Login Response, and may take long. It is needed with a Listener.
	Authenticate func(username, subID, password string) (status byte)
	Log          *slog.Logger
}

// On reports whether there is a feed.
func (c Config) On() bool { return c.Addr != "" || c.SHM != "" }

// A Listener says where a TCP service is.
type Listener struct {
	Addr    string // host:port; port 0 picks a free one; empty for no service
	Movable bool   // a free port will do if this one is taken
}

// Limits bound what readers may ask. One that is 0 takes its default, which is Cboe's where Cboe states one.
type Limits struct {
	History       int // messages that a gap request may reach back
	GapCount      int // messages in one gap request
	GapsPerSecond int // requests of one session
	GapsPerMinute int
	GapsPerDay    int
	Connections   int           // to each service
	FailedLogins  int           // from one address in a minute; no limit if 0
	Login         time.Duration // from connecting to the end of the Login
	Heartbeat     time.Duration // of idleness before a heartbeat, and between announcements of spin images
	Silence       time.Duration // of a client, or of its refusal to read, before it is cut off
}

func (c *Config) complete() {
	c.TTL, c.Unit, c.Log = cmp.Or(c.TTL, 1), cmp.Or(c.Unit, 1), cmp.Or(c.Log, slog.Default())
	l := &c.Limits
	l.History = cmp.Or(l.History, 1_000_000)
	l.GapCount = cmp.Or(l.GapCount, 100)
	l.GapsPerSecond = cmp.Or(l.GapsPerSecond, 320)
	l.GapsPerMinute = cmp.Or(l.GapsPerMinute, 1_500)
	l.GapsPerDay = cmp.Or(l.GapsPerDay, 100_000)
	l.Connections = cmp.Or(l.Connections, 32)
	l.Login = cmp.Or(l.Login, 5*time.Second)
	l.Heartbeat = cmp.Or(l.Heartbeat, time.Second)
	l.Silence = cmp.Or(l.Silence, 10*time.Second)
}
