package gateway

import (
	"cmp"
	"fmt"
	"log/slog"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/host/stages"
	"lowlat/internal/orderentry/stream"
	"lowlat/wire/boe"
)

// Config describes a Gateway.
type Config struct {
	Unit   uint8
	Ports  int
	Limits Limits
	Log    *slog.Logger
	Stages *stages.Clock

	Latencies *Latencies // nil to time no turns

	SlowCommit bool // so it pays to gather every ready connection's orders into one turn

	// Deposed, if set, reports that inputs are no longer carried out. Nothing more is then written, since even a Logout tells what was received.
	Deposed func() bool

	// Authenticate gives boe.LoginAccepted and the port's Profile, or the refusal. Calls never overlap.
	Authenticate     func(username, subID, password string) (exchange.Profile, boe.LoginStatus)
	SlowAuthenticate bool // it is called off the gateway's thread

	FIX FIXConfig

	Streams  *stream.Set   // the caller closes it, after the transport
	Sessions []Recovered   // recovered, in port order
	Grace    time.Duration // for one that was connected to come back, before it counts as disconnected

	DayEnd     time.Time
	NextDayEnd func(after time.Time) time.Time // nil for a day that never ends

	polled bool // the transport calls Rest
}

// Limits bounds what a connection may cost. A zero member takes its default.
type Limits struct {
	Heartbeat     time.Duration // of the exchange's own silence before it sends one; 1 s
	Silence       time.Duration // of a member's before it is logged out; 5 s
	Login         time.Duration // from connecting to the end of the Login Request; 5 s
	Handover      time.Duration // that a login waits for its session's last connection to end; 250 ms
	Drain         time.Duration // that a stop waits for members to take their last replies; 2 s
	Connections   int           // Ports and 256 more, for those logging in or closing
	PendingLogins int           // waiting for a slow Authenticate; 256
	FailedLogins  int           // from one address in a minute; no limit
	FrameBytes    int           // of one message; 4096, far more than a login with every group
	BacklogBytes  int           // of replies waiting in memory for a slow reader; 16 MiB
}

func (l Limits) withDefaults(ports int) Limits {
	l.Heartbeat = cmp.Or(l.Heartbeat, time.Second)
	l.Silence = cmp.Or(l.Silence, 5*time.Second)
	l.Login = cmp.Or(l.Login, 5*time.Second)
	l.Handover = cmp.Or(l.Handover, 250*time.Millisecond)
	l.Drain = cmp.Or(l.Drain, 2*time.Second)
	l.Connections = cmp.Or(l.Connections, ports+256)
	l.PendingLogins = cmp.Or(l.PendingLogins, 256)
	l.FrameBytes = cmp.Or(l.FrameBytes, 4096)
	l.BacklogBytes = cmp.Or(l.BacklogBytes, 16<<20)
	return l
}

func (l Limits) check() error {
	if min(l.Heartbeat, l.Silence, l.Login, l.Handover, l.Drain) < 0 ||
		min(l.Connections, l.PendingLogins, l.FailedLogins, l.FrameBytes, l.BacklogBytes) < 0 {
		return fmt.Errorf("a limit is negative in %+v", l)
	}
	return nil
}
