package gateway

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"time"

	"lowlat/internal/host/guard"

	"golang.org/x/sys/unix"
)

const (
	acceptRetry = 20 * time.Millisecond

	reservedFiles = 128 // for declined connections, the journal, snapshots and HTTP
)

// An acceptor lets connections in one at a time, up to the limit. gnet's own accepts without
// bound, and stops the whole engine at the first failure.
type acceptor struct {
	transport *Transport
	listener  net.Listener
	door      Door
	refusals  guard.Throttle
	decliner
}

// descriptorRoom is how many files the process may open for connections.
func descriptorRoom(config *Config) (int, error) {
	var files unix.Rlimit
	if err := errors.Join(config.Limits.check(), unix.Getrlimit(unix.RLIMIT_NOFILE, &files)); err != nil {
		return 0, err
	}
	room := connectionRoom(int(min(files.Cur, 1<<30)), config.Ports)
	if room < config.Limits.Connections {
		config.Log.Warn("the limit on open files (ulimit -n) lowers the limit on connections", "files", files.Cur, "connections", room)
	}
	return room, nil
}

// connectionRoom leaves descriptors for storage: the reserve, and a replay file for each port or else half of the rest.
func connectionRoom(files, ports int) int {
	room := files - min(reservedFiles, files*3/4)
	return max(room-ports, room/2)
}

func (a *acceptor) run() {
	for {
		err := a.accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			a.refusals.Warn(time.Now(), "a connection cannot be accepted", "cause", err)
			time.Sleep(acceptRetry)
		}
	}
}

// accept returns once the connection is counted.
func (a *acceptor) accept() error {
	conn, err := a.listener.Accept()
	if err != nil {
		return err
	}
	t, who := a.transport, caller{a.door.Protocol, conn.RemoteAddr()}
	switch {
	case int(t.open[family(who.protocol)].Load()) >= t.Limits().Connections:
		a.turnAway(conn, t.Limits().Connections)
		return nil
	case t.Connections()+t.relays.descriptors() >= t.room:
		a.turnAway(conn, t.room)
		return nil
	case a.door.TLS != nil:
		conn, err = t.relays.start(tls.Server(conn, a.door.TLS), t.gateway.config.Log)
		if err != nil {
			return err
		}
	}
	return t.enroll(conn, who)
}

func (a *acceptor) turnAway(conn net.Conn, limit int) {
	text := fmt.Sprintf("too many connections: the limit is %d", limit)
	a.refusals.Warn(time.Now(), "connection refused", "from", conn.RemoteAddr(), "cause", text)
	a.decline(conn, a.door.Protocol, text)
}
