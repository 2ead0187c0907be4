package feed

import (
	"syscall"
	"time"

	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

const warnInterval = 10 * time.Second

// pulses sends the heartbeats, and logs the datagrams that could not be sent.
type pulses struct {
	config    *Config
	live, gap pulse
	shared    *shm.FeedWriter
}

// A pulse watches one channel.
type pulse struct {
	sender
	activity  uint64
	idleSince time.Time
	buffer    [pitch.HeaderSize]byte
	warnedAt  time.Time
	warnedOf  uint64
}

func newPulses(config *Config, live, gap *channel, shared *shm.FeedWriter) *pulses {
	return &pulses{config, pulse{sender: live.sender()}, pulse{sender: gap.sender()}, shared}
}

func (p *pulses) beat(now time.Time, end point, resent uint64) {
	c := p.config
	liveIdle, gapIdle := p.live.due(c, now, uint64(end.position)), p.gap.due(c, now, resent)
	if liveIdle && p.shared != nil {
		p.shared.Heartbeat(c.Unit, end.next())
	}
	if liveIdle && p.live.channel != nil {
		p.live.heartbeat(c.Unit, end.next())
	}
	// A heartbeat of 0 on the live channel would mean that trading is over.
	if gapIdle && p.gap.channel != nil && (p.live.channel == nil || p.gap.addr != p.live.addr) {
		p.gap.heartbeat(c.Unit, 0)
	}
	p.live.warn(c, now)
	p.gap.warn(c, now)
}

// due reports each time that activity has stood still for long enough.
func (p *pulse) due(config *Config, now time.Time, activity uint64) bool {
	moved := activity != p.activity || p.idleSince.IsZero()
	due := !moved && now.Sub(p.idleSince) >= config.Limits.Heartbeat
	if moved || due {
		p.activity, p.idleSince = activity, now
	}
	return due
}

func (p *pulse) heartbeat(unit uint8, sequence uint32) {
	p.send(pitch.AppendBlock(p.buffer[:0], unit, sequence))
}

func (p *pulse) warn(config *Config, now time.Time) {
	if p.channel == nil {
		return
	}
	failed := p.failed.Load()
	if failed != p.warnedOf && now.Sub(p.warnedAt) >= warnInterval {
		config.Log.Warn("PITCH datagrams could not be sent", "to", p.addr, "count", failed-p.warnedOf, "cause", syscall.Errno(p.lastErr.Load()))
		p.warnedAt, p.warnedOf = now, failed
	}
}
