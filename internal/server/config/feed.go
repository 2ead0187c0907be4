package config

import (
	"math"
	"net"
	"path/filepath"
	"strconv"
	"time"

	"lowlat/internal/marketdata/feed"
	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/pitch"
)

const maxFeedHistory = 100_000_000

// What feedKeys leave nil, the feed chooses.
type feedKeys struct {
	Address       string  `toml:"address"`
	SHM           string  `toml:"shm"`
	Gap           string  `toml:"gap"`
	GRP           *string `toml:"grp"`
	Spin          *string `toml:"spin"`
	Interface     string  `toml:"interface"`
	TTL           *int    `toml:"ttl"`
	History       *int    `toml:"history"`
	GapCount      *int    `toml:"gap_count"`
	GapsPerSecond *int    `toml:"gaps_per_second"`
	GapsPerMinute *int    `toml:"gaps_per_minute"`
	GapsPerDay    *int    `toml:"gaps_per_day"`
	MaxClients    *int    `toml:"max_clients"`
	ClientSilence *string `toml:"client_silence"`
}

// FeedFlags are the Flags for market data.
type FeedFlags struct {
	Pitch     *string `name:"pitch" placeholder:"ADDR" help:"Send PITCH market data to this unicast or multicast UDP address."`
	SHM       *string `name:"pitch-shm" placeholder:"PATH" help:"Publish PITCH in shared memory, handed out at this Unix socket, with or without --pitch."`
	Gap       *string `name:"pitch-gap" placeholder:"ADDR" help:"Send the messages that readers ask for again to this UDP address (that of --pitch)."`
	Interface *string `name:"pitch-interface" placeholder:"NAME" help:"Send multicast through this interface (the routing table's choice)."`
	GRP       *string `name:"grp" placeholder:"ADDR" help:"Where to serve PITCH's Gap Request Proxy (127.0.0.1, one port above --pitch). Empty for nowhere."`
	Spin      *string `name:"spin" placeholder:"ADDR" help:"Where to serve PITCH's Spin server (127.0.0.1, two ports above --pitch). Empty for nowhere."`
}

func (f *File) overrideFeed(flags *FeedFlags) {
	override(f, "feed.address", "--pitch", &f.Feed.Address, flags.Pitch)
	override(f, "feed.shm", "--pitch-shm", &f.Feed.SHM, flags.SHM)
	override(f, "feed.gap", "--pitch-gap", &f.Feed.Gap, flags.Gap)
	override(f, "feed.interface", "--pitch-interface", &f.Feed.Interface, flags.Interface)
	if flags.GRP != nil {
		override(f, "feed.grp", "--grp", &f.Feed.GRP, &flags.GRP)
	}
	if flags.Spin != nil {
		override(f, "feed.spin", "--spin", &f.Feed.Spin, &flags.Spin)
	}
}

func (c *checker) feed(config *server.Config) {
	keys, limits := &c.Feed, c.feedLimits(config)
	ttl := c.optional("feed.ttl", keys.TTL, 1, math.MaxUint8)
	if keys.Address == "" && keys.SHM == "" {
		c.refuseFeedFlags()
		return
	}
	port := 0
	if keys.Address != "" {
		port = c.channel("feed.address", keys.Address)
	}
	if keys.SHM != "" && filepath.Clean(keys.SHM) == filepath.Clean(c.Listen.SHM) {
		c.fail("feed.shm", "%q is BOE's socket too", keys.SHM)
	}
	if keys.Gap != "" {
		c.channel("feed.gap", keys.Gap)
	}
	config.Feed = feed.Config{
		Addr: keys.Address, SHM: keys.SHM, Gap: keys.Gap, Interface: keys.Interface, TTL: ttl, Limits: limits,
		GRP: c.feedListener("feed.grp", keys.GRP, port, 1), Spin: c.feedListener("feed.spin", keys.Spin, port, 2),
		Authenticate: feedLogins(config),
	}
	if keys.Address == "" && keys.Gap == "" {
		if valueOr(keys.GRP, "") != "" && c.flags["feed.grp"] != "" {
			c.fail("feed.grp", "gap replies go by UDP: give --pitch-gap or --pitch too")
		}
		config.Feed.GRP = feed.Listener{}
	}
	if grp, spin := config.Feed.GRP, config.Feed.Spin; grp == spin && grp.Addr != "" && !anyPort(grp.Addr) {
		c.fail("feed.spin", "%q is the Gap Request Proxy's too", spin.Addr)
	}
}

func anyPort(addr string) bool {
	_, port, _ := net.SplitHostPort(addr)
	return port == "0"
}

// refuseFeedFlags is for no feed. A file may keep its keys for a --pitch that is given only at times.
func (c *checker) refuseFeedFlags() {
	keys := &c.Feed
	given := map[string]string{"feed.gap": keys.Gap, "feed.interface": keys.Interface, "feed.grp": valueOr(keys.GRP, ""), "feed.spin": valueOr(keys.Spin, "")}
	for _, key := range sortedKeys(given) {
		if c.flags[key] != "" && given[key] != "" {
			c.fail(key, "there is no feed: give --pitch or --pitch-shm too")
		}
	}
}

func (c *checker) feedLimits(config *server.Config) feed.Limits {
	keys := &c.Feed
	return feed.Limits{
		History:       c.optional("feed.history", keys.History, 1, maxFeedHistory),
		GapCount:      c.optional("feed.gap_count", keys.GapCount, 1, math.MaxUint16),
		GapsPerSecond: c.optional("feed.gaps_per_second", keys.GapsPerSecond, 1, math.MaxInt32),
		GapsPerMinute: c.optional("feed.gaps_per_minute", keys.GapsPerMinute, 1, math.MaxInt32),
		GapsPerDay:    c.optional("feed.gaps_per_day", keys.GapsPerDay, 1, math.MaxInt32),
		Connections:   c.optional("feed.max_clients", keys.MaxClients, 1, math.MaxUint16),
		Silence:       c.duration("feed.client_silence", keys.ClientSilence, time.Millisecond),
		Login:         config.Limits.Login,
		FailedLogins:  config.Limits.FailedLogins,
	}
}

func (c *checker) channel(key, text string) (port int) {
	address, err := net.ResolveUDPAddr("udp", text)
	if err != nil {
		c.fail(key, "%q is not a host:port, such as 127.0.0.1:9500 or 239.1.1.1:9500: %w", text, err)
		return 0
	}
	return address.Port
}

// feedListener defaults to a port a little above the feed's.
func (c *checker) feedListener(key string, given *string, feedPort, above int) feed.Listener {
	if given == nil {
		port := feedPort + above
		if feedPort == 0 || port > math.MaxUint16 {
			port = 0
		}
		return feed.Listener{Addr: net.JoinHostPort("127.0.0.1", strconv.Itoa(port)), Movable: true}
	}
	if *given == "" {
		return feed.Listener{}
	}
	address := c.address(key, *given)
	if address == nil {
		return feed.Listener{}
	}
	if !address.IP.IsLoopback() {
		c.refusePublicPassword(key, *given)
	}
	return feed.Listener{Addr: address.String()} // resolved once, so that the address checked is the address bound
}

// feedLogins lets in whom BOE does.
func feedLogins(config *server.Config) func(username, subID, password string) byte {
	members := config.Members
	return func(username, subID, password string) byte {
		if members == nil {
			if username == server.SandboxUsername && password == server.SandboxPassword {
				return pitch.Accepted
			}
			return pitch.LoginNotAuthorized
		}
		switch _, status := members(username, subID, password); status {
		case boe.LoginAccepted:
			return pitch.Accepted
		case boe.LoginBadSession:
			return pitch.LoginUnknownSession
		default:
			return pitch.LoginNotAuthorized
		}
	}
}
