package server

import (
	"net/netip"

	"lowlat/internal/exchange"
)

// FIXConfig says where and to whom FIX is served.
type FIXConfig struct {
	Addr        string      // host:port; empty for no FIX
	Environment string      // what members give as TargetSubID; TEST if empty
	Members     []FIXMember // of a configured exchange
}

// FIXMember is a session that a configured exchange takes.
type FIXMember struct {
	CompID, SubID string
	Profile       exchange.Profile
	Disabled      bool
	From          []netip.Prefix // if there are any, only these may log on, and they need no password
	OpensWith     func(password string) bool
}
