package config

import (
	"net/netip"
	"regexp"

	"lowlat/internal/server"
)

var compID = regexp.MustCompile(`^[!-~]{1,64}$`)

type fixKeys struct {
	Listen      string  `toml:"listen"`
	Environment *string `toml:"environment"`
	TLSCert     string  `toml:"tls_cert"`
	TLSKey      string  `toml:"tls_key"`
}

type fixMember struct {
	FIX     []fixSession `toml:"fix"`
	FIXFrom []string     `toml:"fix_from"`
}

type fixSession struct {
	CompID   string `toml:"comp_id"`
	SubID    string `toml:"sub_id"`
	DropCopy bool   `toml:"drop_copy"`
}

// FIXFlags are the Flags for FIX.
type FIXFlags struct {
	Addr    *string `name:"fix" placeholder:"ADDR" help:"Where to serve FIX 4.2, such as 127.0.0.1:9420. Port 0 picks a free one."`
	TLSCert *string `name:"fix-tls-cert" placeholder:"FILE" help:"Serve FIX over TLS with this PEM certificate chain."`
	TLSKey  *string `name:"fix-tls-key" placeholder:"FILE" help:"That certificate's PEM key."`
}

func (f *File) overrideFIX(flags *FIXFlags) {
	override(f, "fix.listen", "--fix", &f.FIX.Listen, flags.Addr)
	override(f, "fix.tls_cert", "--fix-tls-cert", &f.FIX.TLSCert, flags.TLSCert)
	override(f, "fix.tls_key", "--fix-tls-key", &f.FIX.TLSKey, flags.TLSKey)
}

func (c *checker) fix(config *server.Config) {
	config.FIX.Addr = c.FIX.Listen
	config.FIX.Environment, _ = choose(c, "fix.environment", valueOr(c.FIX.Environment, "TEST"), map[string]string{"TEST": "TEST", "PROD": "PROD"})
	config.FIX.Certificate = c.certificate("fix", "--fix-tls", c.FIX.TLSCert, c.FIX.TLSKey)
	if c.FIX.Listen == "" {
		return
	}
	if address := c.address("fix.listen", c.FIX.Listen); address != nil && !address.IP.IsLoopback() {
		c.refusePublicPassword("fix.listen", c.FIX.Listen)
	}
}

// fixMembers adds a member's FIX sessions to the roster.
func (c *checker) fixMembers(r *roster, key string, m *member, owner *account) {
	profile, from := owner.profile, c.networks(key+".fix_from", m.FIXFrom)
	if m.Firm == nil {
		copy(profile.Firm[:], m.Username)
	}
	for _, given := range m.FIX {
		if !compID.MatchString(given.CompID) || !compID.MatchString(given.SubID) {
			c.fail(key+".fix", "comp_id %.70q and sub_id %.70q must each be 1 to 64 printable characters, without spaces", given.CompID, given.SubID)
		}
		for _, other := range r.fix {
			if other.CompID == given.CompID && other.SubID == given.SubID {
				c.fail(key+".fix", "comp_id %q with sub_id %q is given twice", given.CompID, given.SubID)
			}
		}
		profile.DropCopy = given.DropCopy
		r.fix = append(r.fix, server.FIXMember{
			CompID: given.CompID, SubID: given.SubID, Profile: profile, Disabled: m.Disabled, From: from, OpensWith: owner.opensWith,
		})
	}
}

func (c *checker) networks(key string, texts []string) (networks []netip.Prefix) {
	for _, text := range texts {
		network, err := netip.ParsePrefix(text)
		if host, notHost := netip.ParseAddr(text); notHost == nil {
			network, err = host.Unmap().Prefix(host.Unmap().BitLen())
		}
		if err != nil {
			c.fail(key, `%.60q is not an address or a network, such as "10.1.2.3" or "10.1.0.0/16"`, text)
		}
		networks = append(networks, network)
	}
	return networks
}
