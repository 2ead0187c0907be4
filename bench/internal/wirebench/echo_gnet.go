package wirebench

import (
	"net"
	"runtime"

	"github.com/panjf2000/gnet/v2"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
)

// echoLoop passes each read through the exchange's engine, which has nothing to apply.
type echoLoop struct {
	gnet.BuiltinEventEngine
	matching *engine.Link
}

// startGnet holds the loop where the exchange's is in its quickest rounds: on the client's CPU. Both sleep between
// messages, so on two CPUs each must wake the other's from a halt, which on a virtual machine triples a round trip.
// The kernel brings them together more often the busier the server is, so an echo that is left to it is no floor.
func startGnet(config engine.Config) (serve func(net.Conn) error, _ error) {
	confine(clientCPU())
	if config.CPU != nil && *config.CPU < 0 {
		config.CPU = nil // or the matching thread would stay there too
	}
	// gnet yields after each message, and Go then wakes a thread for any spare processor. That one too would be on the client's CPU.
	procs := 2
	if config.Inline {
		procs = 1
	}
	runtime.GOMAXPROCS(procs)
	matching, err := engine.Start(config, func(engine.Outbox) (engine.State, error) { return noState{}, nil })
	if err != nil {
		return nil, err
	}
	loop := &echoLoop{matching: matching.Attach(func(*engine.Output) {}, func() {})}
	events, err := gnet.NewClient(loop, gnet.WithNumEventLoop(1), gnet.WithTCPNoDelay(gnet.TCPNoDelay))
	if err != nil {
		return nil, err
	}
	return func(conn net.Conn) error {
		_, err := events.Enroll(conn)
		return err
	}, events.Start()
}

func (l *echoLoop) OnTraffic(c gnet.Conn) gnet.Action {
	data, _ := c.Next(-1)
	l.matching.Next()
	l.matching.Settle()
	_, _ = c.Write(data) // gnet closes a socket that fails
	return gnet.None
}

type noState struct{}

func (noState) Apply(*engine.Input) (refused core.Reason) { return refused }
func (noState) Due() (int64, bool)                        { return 0, false }
func (noState) Commit()                                   {}
func (noState) Overhear(exchange.Listener)                {}
