package subscribe

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"syscall"
)

// Servers gives where lowlat puts a feed's Gap Request Proxy and spin server by default:
// on loopback, at the two ports above the feed's. A feed in shared memory names its own spin server.
func Servers(feed string) (grp, spin string, err error) {
	if _, shared := sharedPath(feed); shared {
		return "", feed, nil
	}
	port, err := portOf(feed)
	if err != nil {
		return "", "", err
	}
	if port == 0 || port+2 > 65535 {
		return "", "", fmt.Errorf("the feed's port %d is not from 1 to 65533, so its servers have no default ports", port)
	}
	return fmt.Sprint("127.0.0.1:", port+1), fmt.Sprint("127.0.0.1:", port+2), nil
}

func portOf(address string) (port uint64, err error) {
	_, digits, err := net.SplitHostPort(address)
	if err == nil {
		port, err = strconv.ParseUint(digits, 10, 16)
	}
	if err != nil {
		return 0, fmt.Errorf("%q is not an address: use HOST:PORT, with a port up to 65535", address)
	}
	return port, nil
}

func listen(address, interfaceName string) (*net.UDPConn, error) {
	if _, err := portOf(address); err != nil {
		return nil, err
	}
	local, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, err
	}
	var socket *net.UDPConn
	if local.IP.IsMulticast() {
		socket, err = join(local, interfaceName)
	} else {
		socket, err = net.ListenUDP("udp", local)
	}
	if errors.Is(err, syscall.EADDRINUSE) && !local.IP.IsMulticast() {
		return nil, fmt.Errorf("%w; a unicast feed has one reader, so for more send it to a multicast address", err)
	} else if err != nil {
		return nil, err
	}
	_ = socket.SetReadBuffer(4 << 20) // a smaller one only means more gaps
	return socket, nil
}

func join(group *net.UDPAddr, interfaceName string) (_ *net.UDPConn, err error) {
	var via *net.Interface
	if interfaceName != "" {
		if via, err = net.InterfaceByName(interfaceName); err != nil {
			return nil, fmt.Errorf("interface %q: %w", interfaceName, err)
		}
	}
	socket, err := net.ListenMulticastUDP("udp", via, group)
	if err != nil {
		return nil, err
	}
	if err := hearOwnGroupOnly(socket, group.IP); err != nil {
		return nil, errors.Join(err, socket.Close())
	}
	return socket, nil
}
