package config

import (
	"cmp"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/server"
	"lowlat/internal/venues/remote"
)

type venueKeys struct {
	Name         string  `toml:"name"`
	BOE          string  `toml:"boe"`
	Username     string  `toml:"username"`
	Session      string  `toml:"session"`
	Password     *string `toml:"password"`
	PasswordEnv  *string `toml:"password_env"`
	PasswordFile *string `toml:"password_file"`
	Pitch        string  `toml:"pitch"`
	Gap          string  `toml:"gap"`
	Interface    string  `toml:"interface"`
	GRP          *string `toml:"grp"`
	Spin         *string `toml:"spin"`
	Silence      *string `toml:"silence"`
}

func (c *checker) venues(config *server.Config) {
	var linked market.VenueSet
	heard := map[string]string{config.Feed.Addr: "this exchange's own feed"}
	for i := range c.Venues {
		key := entry("venues", i)
		link := c.venue(key, &c.Venues[i], config.Core.Venue)
		switch {
		case link.Venue == 0:
		case link.Venue == config.Core.Venue:
			c.fail(key+".name", "%v is this exchange, which does not route to itself", link.Venue)
		case linked.Has(link.Venue):
			c.fail(key+".name", "%v is given twice", link.Venue)
		}
		if link.BOE == config.BOE && link.BOE != "" {
			c.fail(key+".boe", "%q is this exchange's own address", link.BOE)
		}
		if other, taken := heard[link.Feed.Feed]; taken && link.Feed.Feed != "" {
			c.fail(key+".pitch", "%q is %s", link.Feed.Feed, other)
		}
		linked, heard[link.Feed.Feed] = linked.With(link.Venue, true), "the feed of "+key
		config.Venues = append(config.Venues, server.VenueConfig{Config: link, ListedOnly: c.Rules.ListedOnly})
	}
}

// venue looks up no host's name, since a venue need not be there yet.
func (c *checker) venue(key string, v *venueKeys, home market.Venue) remote.Config {
	link := remote.Config{
		BOE: v.BOE, Username: cmp.Or(v.Username, server.SandboxUsername), SessionSubID: cmp.Or(v.Session, home.String(), "0001"),
		Feed: subscribe.Config{Feed: v.Pitch, Gap: v.Gap, Interface: v.Interface, Silence: c.duration(key+".silence", v.Silence, time.Millisecond)},
	}
	link.Venue, _ = choose(c, key+".name", v.Name, exchanges)
	c.identifier(key+".username", link.Username)
	c.identifier(key+".session", link.SessionSubID)
	link.Password = c.venuePassword(key, v, link.Username)
	host, _ := c.farAddress(key+".boe", v.BOE)
	_, port := c.farAddress(key+".pitch", v.Pitch)
	if v.Gap != "" {
		c.farAddress(key+".gap", v.Gap)
	}
	link.Feed.GRP, link.Feed.Spin = c.feedServer(key+".grp", v.GRP, host, port+1), c.feedServer(key+".spin", v.Spin, host, port+2)
	return link
}

func (c *checker) farAddress(key, text string) (host string, port uint64) {
	host, digits, _ := net.SplitHostPort(text)
	port, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || port == 0 || host == "" {
		c.fail(key, "%.60q is not a host and a port from 1 to 65535, such as 127.0.0.1:9410", text)
		return "", 0
	}
	return host, port
}

// feedServer gives nothing for a server that the venue does not have.
func (c *checker) feedServer(key string, given *string, host string, port uint64) string {
	if given == nil && host == "" {
		return "" // that fault has been reported
	}
	address := valueOr(given, net.JoinHostPort(host, strconv.FormatUint(port, 10)))
	if address != "" {
		c.farAddress(key, address)
	}
	return address
}

// venuePassword never quotes what it has read.
func (c *checker) venuePassword(key string, v *venueKeys, username string) remote.Secret {
	var password string
	var sources []string
	var err error
	if v.Password != nil {
		password, sources = *v.Password, append(sources, "password")
	}
	if v.PasswordEnv != nil {
		password, sources = os.Getenv(*v.PasswordEnv), append(sources, "password_env")
	}
	if v.PasswordFile != nil {
		password, err = c.readSecret(*v.PasswordFile)
		sources = append(sources, "password_file")
	}
	switch {
	case len(sources) == 0 && username == server.SandboxUsername:
		return server.SandboxPassword
	case len(sources) != 1:
		c.fail(key, "give exactly one of password, password_env and password_file")
	case v.PasswordEnv != nil && password == "":
		c.fail(key+".password_env", "the environment variable %.60q is not set", *v.PasswordEnv)
	default:
		c.passes(key+"."+sources[0], cmp.Or(err, checkPassword(password)))
	}
	return remote.Secret(password)
}

// readSecret takes a relative path from the configuration's folder.
func (c *checker) readSecret(path string) (string, error) {
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(c.name), path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(file, 1<<10))
	return strings.TrimSpace(strings.TrimPrefix(string(text), "\ufeff")), cmp.Or(err, file.Close())
}
