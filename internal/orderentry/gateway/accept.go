package gateway

import (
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
	refusals  guard.Throttle
	decliner
}

// connectionLimit is Limits.Connections, or less if the process may not open so many files.
func connectionLimit(config *Config) (int, error) {
	var files unix.Rlimit
	if err := errors.Join(config.Limits.check(), unix.Getrlimit(unix.RLIMIT_NOFILE, &files)); err != nil {
		return 0, err
	}
	limit := min(config.Limits.Connections, connectionRoom(int(min(files.Cur, 1<<30)), config.Ports))
	if limit < config.Limits.Connections {
		config.Log.Warn("the limit on open files (ulimit -n) lowers the limit on connections", "files", files.Cur, "connections", limit)
	}
	return limit, nil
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

func (a *acceptor) accept() error {
	conn, err := a.listener.Accept()
	switch {
	case err != nil:
	case a.transport.open.Load() >= int64(a.transport.limit):
		a.turnAway(conn)
	default:
		err = a.transport.enroll(conn, nil) // returns once it is counted
	}
	return err
}

func (a *acceptor) turnAway(conn net.Conn) {
	text := fmt.Sprintf("too many connections: the limit is %d", a.transport.limit)
	a.refusals.Warn(time.Now(), "connection refused", "from", conn.RemoteAddr(), "cause", text)
	a.decline(conn, text)
}
