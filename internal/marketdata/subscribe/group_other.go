//go:build !linux

package subscribe

import "net"

// hearOwnGroupOnly has nothing to do: elsewhere a socket hears only the groups that it joined.
func hearOwnGroupOnly(*net.UDPConn, net.IP) error { return nil }
