package config

import (
	"strings"
	"testing"

	"lowlat/internal/marketdata/feed"
	"lowlat/wire/pitch"
)

func TestFeedListeners(t *testing.T) {
	usual := func(addr string) feed.Listener { return feed.Listener{Addr: addr, Movable: true} }
	for _, test := range []struct {
		flags     FeedFlags
		grp, spin feed.Listener
	}{
		{FeedFlags{}, feed.Listener{}, feed.Listener{}},
		{FeedFlags{Pitch: new("239.1.1.1:9500")}, usual("127.0.0.1:9501"), usual("127.0.0.1:9502")},
		{FeedFlags{Pitch: new("127.0.0.1:65534")}, usual("127.0.0.1:65535"), usual("127.0.0.1:0")},
		{FeedFlags{Pitch: new("127.0.0.1:0")}, usual("127.0.0.1:0"), usual("127.0.0.1:0")},
		{FeedFlags{Pitch: new("127.0.0.1:9500"), GRP: new(""), Spin: new("127.0.0.1:7000")}, feed.Listener{}, feed.Listener{Addr: "127.0.0.1:7000"}},
		{FeedFlags{SHM: new("feed.sock")}, feed.Listener{}, usual("127.0.0.1:0")},
		{FeedFlags{SHM: new("feed.sock"), Gap: new("127.0.0.1:9500")}, usual("127.0.0.1:0"), usual("127.0.0.1:0")},
		{FeedFlags{SHM: new("feed.sock"), Pitch: new("127.0.0.1:9500")}, usual("127.0.0.1:9501"), usual("127.0.0.1:9502")},
	} {
		if got := valid(t, "", Flags{Feed: test.flags}).Feed; got.GRP != test.grp || got.Spin != test.spin {
			t.Errorf("got %+v and %+v, want %+v and %+v", got.GRP, got.Spin, test.grp, test.spin)
		}
	}
}

func TestFeedFaults(t *testing.T) {
	on := new("127.0.0.1:9500")
	for want, flags := range map[string]FeedFlags{
		`--pitch: "9500" is not a host:port`:            {Pitch: new("9500")},
		`--pitch-gap: "x" is not a host:port`:           {Pitch: on, Gap: new("x")},
		`--grp: "0.0.0.0:9501" is not loopback`:         {Pitch: on, GRP: new("0.0.0.0:9501")},
		`--spin: ":9502" is not loopback`:               {Pitch: on, Spin: new(":9502")},
		`--spin: "127.0.0.1:7000" is the Gap Request P`: {Pitch: on, GRP: new("127.0.0.1:7000"), Spin: new("127.0.0.1:7000")},
		"--grp: gap replies go by UDP":                  {SHM: new("feed.sock"), GRP: new("127.0.0.1:7000")},
		`--pitch-shm: "./boe.sock" is BOE's socket too`: {SHM: new("./boe.sock")},
		"--grp: there is no feed":                       {GRP: new("127.0.0.1:7000")},
	} {
		file := Default()
		file.Listen.SHM = "boe.sock"
		file.Override(&Flags{Feed: flags})
		if _, err := file.Resolve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestFeedLogins(t *testing.T) {
	flags := Flags{Feed: FeedFlags{Pitch: new("127.0.0.1:9500")}}
	sandbox := valid(t, "", flags).Feed.Authenticate
	members := valid(t, "[[members]]\nusername='ACME'\nsessions=['0001']\npassword_hash='"+quickHash("secret")+"'", flags).Feed.Authenticate
	for i, test := range [][2]byte{
		{sandbox("TEST", "ANY", "test"), pitch.Accepted},
		{sandbox("TEST", "ANY", "tess"), pitch.LoginNotAuthorized},
		{members("ACME", "0001", "secret"), pitch.Accepted},
		{members("ACME", "0002", "secret"), pitch.LoginUnknownSession},
		{members("ACME", "0002", "wrong"), pitch.LoginNotAuthorized},
		{members("TEST", "0001", "test"), pitch.LoginNotAuthorized},
	} {
		if test[0] != test[1] {
			t.Errorf("login %d: got %c, want %c", i, test[0], test[1])
		}
	}
}
