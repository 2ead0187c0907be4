package feed

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"

	"lowlat/wire/pitch"
)

const (
	ipv6Extra       = 20 // bytes by which its header is longer than that of IPv4
	sendBufferBytes = 4 << 20
)

// A channel is a UDP destination. Its socket is not the net package's, whose poller would be woken by
// each write, and is not connected, so that a destination without a listener fails no later write.
// A feed over shared memory alone has nil for its channels.
type channel struct {
	addr    netip.AddrPort
	socket  int
	sent    atomic.Uint64
	failed  atomic.Uint64
	lastErr atomic.Uintptr
}

func openChannel(text string, config *Config) (*channel, error) {
	addr, err := destination(text)
	if err != nil {
		return nil, err
	}
	c := &channel{addr: addr}
	if err := c.open(); err != nil {
		return nil, err
	}
	if addr.Addr().IsMulticast() {
		err = c.multicast(config)
	} else {
		err = probe(addr)
	}
	if err != nil {
		return nil, errors.Join(err, c.close())
	}
	return c, nil
}

// destination takes no host to mean this one, and port 0 to mean one that a reader here could bind.
func destination(text string) (netip.AddrPort, error) {
	addr, err := net.ResolveUDPAddr("udp", text)
	if err != nil {
		return netip.AddrPort{}, err
	}
	if addr.IP == nil || addr.IP.IsUnspecified() {
		addr.IP = net.IPv4(127, 0, 0, 1)
	}
	if addr.Port == 0 {
		free, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			return netip.AddrPort{}, err
		}
		defer free.Close() //nolint:errcheck // nothing was written
		addr.Port = free.LocalAddr().(*net.UDPAddr).Port
	}
	return netip.AddrPortFrom(addr.AddrPort().Addr().Unmap(), uint16(addr.Port)), nil
}

// probe finds out now, without sending, that there is no route.
func probe(addr netip.AddrPort) error {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(addr))
	if err != nil {
		return err
	}
	return conn.Close()
}

func (c *channel) open() (err error) {
	family, anyPort := unix.AF_INET, unix.Sockaddr(&unix.SockaddrInet4{})
	if c.addr.Addr().Is6() {
		family, anyPort = unix.AF_INET6, &unix.SockaddrInet6{}
	}
	syscall.ForkLock.RLock()
	if c.socket, err = unix.Socket(family, unix.SOCK_DGRAM, 0); err == nil {
		unix.CloseOnExec(c.socket)
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return err
	}
	_ = unix.SetsockoptInt(c.socket, unix.SOL_SOCKET, unix.SO_SNDBUF, sendBufferBytes) // the system may allow less
	if err := errors.Join(unix.SetNonblock(c.socket, true), unix.Bind(c.socket, anyPort)); err != nil {
		return errors.Join(err, c.close())
	}
	if c.sourcePort() == int(c.addr.Port()) { // which a reader on this host needs
		defer unix.Close(c.socket) //nolint:errcheck // nothing was written
		return c.open()
	}
	return nil
}

func (c *channel) sourcePort() int {
	switch bound, _ := unix.Getsockname(c.socket); bound := bound.(type) {
	case *unix.SockaddrInet4:
		return bound.Port
	case *unix.SockaddrInet6:
		return bound.Port
	}
	return 0
}

// multicast leaves looping on, as every system has it at first, so that readers on this host hear the feed.
func (c *channel) multicast(config *Config) error {
	var index int
	var source [4]byte
	var err error
	if config.Interface != "" {
		index, source, err = findInterface(config.Interface, c.addr.Addr().Is4())
	} else if err = probe(c.addr); err != nil {
		err = fmt.Errorf("%w: add a route for the group, or name an interface", err)
	}
	switch {
	case err != nil:
		return err
	case c.addr.Addr().Is6():
		return errors.Join(
			unix.SetsockoptInt(c.socket, unix.IPPROTO_IPV6, unix.IPV6_MULTICAST_HOPS, config.TTL),
			unix.SetsockoptInt(c.socket, unix.IPPROTO_IPV6, unix.IPV6_MULTICAST_IF, index))
	}
	return errors.Join(
		unix.SetsockoptByte(c.socket, unix.IPPROTO_IP, unix.IP_MULTICAST_TTL, byte(config.TTL)),
		unix.SetsockoptInet4Addr(c.socket, unix.IPPROTO_IP, unix.IP_MULTICAST_IF, source))
}

// findInterface takes a name or an address, and gives an IPv4 address too if one is needed.
func findInterface(wanted string, needIPv4 bool) (index int, source [4]byte, err error) {
	all, err := net.Interfaces()
	if err != nil {
		return 0, source, err
	}
	for _, candidate := range all {
		addrs, _ := candidate.Addrs() // one that has just gone has none
		for _, addr := range addrs {
			prefix, err := netip.ParsePrefix(addr.String())
			if ip := prefix.Addr(); err == nil && ip.Is4() == needIPv4 && (candidate.Name == wanted || ip.String() == wanted) {
				if needIPv4 {
					source = ip.As4()
				}
				return candidate.Index, source, nil
			}
		}
	}
	return 0, source, fmt.Errorf("%q is not the name or address of an interface that has an address of the group's family", wanted)
}

// blockBytes is the most that a datagram may carry.
func (c *channel) blockBytes() int {
	if c != nil && c.addr.Addr().Is6() {
		return pitch.MaxDatagram - ipv6Extra
	}
	return pitch.MaxDatagram
}

func (c *channel) close() error { return unix.Close(c.socket) }

// A sender is one goroutine's way into a channel: Sendto writes to its Sockaddr.
type sender struct {
	*channel
	to unix.Sockaddr
}

func (c *channel) sender() sender {
	if c == nil {
		return sender{}
	}
	ip, port := c.addr.Addr(), int(c.addr.Port())
	if ip.Is4() {
		return sender{c, &unix.SockaddrInet4{Addr: ip.As4(), Port: port}}
	}
	to := &unix.SockaddrInet6{Addr: ip.As16(), Port: port}
	if zone, err := net.InterfaceByName(ip.Zone()); ip.Zone() != "" && err == nil {
		to.ZoneId = uint32(zone.Index)
	}
	return sender{c, to}
}

// send never waits. What the system will not take is lost, as it might be on the wire.
func (s sender) send(block []byte) {
	err := unix.Sendto(s.socket, block, 0, s.to)
	if err == nil {
		s.sent.Add(1)
		return
	}
	cause, _ := err.(unix.Errno) //nolint:errorlint // a system call's error is never wrapped
	s.lastErr.Store(uintptr(cause))
	s.failed.Add(1)
}
