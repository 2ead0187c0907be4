package server

import (
	"cmp"
	"crypto/tls"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/orderentry/gateway"
)

// sandboxDropPrefix begins the SenderCompID of a drop copy in the sandbox.
const sandboxDropPrefix = "DROP"

// FIXConfig says where and to whom FIX is served.
type FIXConfig struct {
	Addr        string           // host:port; empty for no FIX
	Environment string           // what members give as TargetSubID; TEST if empty
	Certificate *tls.Certificate // nil for no TLS
	Members     []FIXMember      // of a configured exchange
}

// FIXMember is a session that a configured exchange takes.
type FIXMember struct {
	CompID, SubID string
	Profile       exchange.Profile
	Disabled      bool
	From          []netip.Prefix // if there are any, only these may log on, and they need no password
	OpensWith     func(password string) bool
}

func (m *FIXMember) identity() fixcodec.Identity {
	return fixcodec.Identity{CompID: m.CompID, SubID: m.SubID}
}

func (f *FIXConfig) door() gateway.Door {
	door := gateway.Door{Protocol: exchange.FIX, Addr: f.Addr}
	if f.Certificate != nil {
		door.TLS = &tls.Config{Certificates: []tls.Certificate{*f.Certificate}, MinVersion: tls.VersionTLS12}
	}
	return door
}

func (c *Config) fix() gateway.FIXConfig {
	switch {
	case c.FIX.Addr == "":
		return gateway.FIXConfig{}
	case c.Members == nil:
		return gateway.FIXConfig{Admit: c.admitToSandbox, Lenient: true}
	}
	address, err := net.ResolveTCPAddr("tcp", c.FIX.Addr)
	r := fixRoster{
		members: c.FIX.Members, venue: cmp.Or(c.Core.Venue, market.EDGX).String(), environment: cmp.Or(c.FIX.Environment, "TEST"),
		loopback: err == nil && address.IP.IsLoopback(),
	}
	config := gateway.FIXConfig{Admit: r.admit, DropCopies: map[fixcodec.Identity]exchange.Profile{}}
	for _, m := range r.members {
		if m.Profile.DropCopy {
			config.DropCopies[m.identity()] = m.Profile
		}
	}
	return config
}

func (c *Config) admitToSandbox(logon *gateway.FIXLogon, _ netip.Addr) (exchange.Profile, error) {
	profile := c.Sandbox
	profile.DropCopy = strings.HasPrefix(logon.CompID, sandboxDropPrefix)
	if profile.Firm == (exchange.Firm{}) {
		copy(profile.Firm[:], SandboxUsername)
	}
	return profile, nil
}

// A fixRoster judges the Logons of a configured exchange.
type fixRoster struct {
	members            []FIXMember
	venue, environment string
	loopback           bool // FIX listens nowhere else
}

func (r fixRoster) admit(logon *gateway.FIXLogon, from netip.Addr) (none exchange.Profile, _ error) {
	at := slices.IndexFunc(r.members, func(m FIXMember) bool { return m.identity() == logon.Identity })
	switch {
	case logon.TargetCompID != r.venue:
		return none, errors.New("TargetCompID (56) must be " + r.venue)
	case logon.TargetSubID != r.environment:
		return none, errors.New("TargetSubID (57) must be " + r.environment)
	// A stranger's password is checked too, so that the time taken tells nothing.
	case len(r.members) == 0 || !r.accepts(&r.members[max(at, 0)], logon.Password, from) || at < 0:
		return none, gateway.ErrNotAuthorized
	case r.members[at].Disabled:
		return none, errors.New("the session is disabled")
	}
	return r.members[at].Profile, nil
}

func (r fixRoster) accepts(m *FIXMember, password string, from netip.Addr) bool {
	switch {
	case password != "" && !m.OpensWith(password):
		return false
	case len(m.From) != 0:
		return slices.ContainsFunc(m.From, func(allowed netip.Prefix) bool { return allowed.Contains(from) })
	}
	return password != "" || r.loopback
}
