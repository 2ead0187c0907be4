package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"time"

	"lowlat/internal/server"
	"lowlat/wire/client"
)

// Cluster is the nodes of one exchange.
type Cluster []*Server

// ServeCluster starts three nodes on loopback. Each keeps its addresses over a Restart.
func ServeCluster(binary string, log io.Writer, flags ...string) (c Cluster, _ error) {
	const nodes = 3
	free, err := freeAddresses(3 * nodes)
	if err != nil {
		return nil, err
	}
	peers, boe, http := free[:nodes], free[nodes:], free[2*nodes:]
	for i, raft := range peers {
		words := []string{binary, "serve", "--raft", raft, "--peers", strings.Join(peers, ","), "--data", Folder + "/data", "--boe", boe[i], "--http", http[i]}
		node, err := StartLogging(log, append(words, flags...))
		if err != nil {
			return nil, errors.Join(fmt.Errorf("node %s: %w", raft, err), c.Close())
		}
		c = append(c, node)
	}
	return c, nil
}

// freeAddresses stays below the ports that the system hands out, so that none is taken while its node is down.
func freeAddresses(n int) (free []string, err error) {
	const first, ports, tries = 12_000, 20_000, 1000
	for range tries {
		addr := fmt.Sprint("127.0.0.1:", first+rand.IntN(ports))
		var listener net.Listener
		if listener, err = net.Listen("tcp", addr); err == nil && listener.Close() == nil && !slices.Contains(free, addr) {
			if free = append(free, addr); len(free) == n {
				return free, nil
			}
		}
	}
	return nil, errors.Join(fmt.Errorf("found %d free ports of the %d needed", len(free), n), err)
}

// Find tries the nodes in turn until one will do.
func (c Cluster) Find(ctx context.Context, try func(*Server) error) (*Server, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	last := make([]error, len(c))
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		for i, node := range c {
			if last[i] = try(node); last[i] == nil {
				return node, nil
			}
		}
	}
	return nil, errors.Join(append(last, ctx.Err())...)
}

// LogIn waits for a leader, and gives it with a sandbox session on it.
func (c Cluster) LogIn(ctx context.Context, subID string) (leader *Server, session *client.Client, err error) {
	config := client.Config{Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: subID}
	leader, err = c.Find(ctx, func(node *Server) error {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", node.Addr["BOE"])
		if err == nil {
			session, err = client.Login(ctx, conn, config)
		}
		return err
	})
	return leader, session, err
}

// Close stops every node.
func (c Cluster) Close() (err error) {
	for _, node := range c {
		err = errors.Join(err, node.Close())
	}
	return err
}
