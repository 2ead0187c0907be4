package gateway

import (
	"log/slog"
	"testing"

	"github.com/panjf2000/gnet/v2"
)

// selfRinger rings from inside the loop, more often than a socket has room for.
type selfRinger struct {
	gnet.BuiltinEventEngine
	rung chan struct{}
}

func (r *selfRinger) OnTraffic(c gnet.Conn) gnet.Action {
	for range 10_000 {
		c.Context().(*doorbell).ring()
	}
	close(r.rung)
	return gnet.Shutdown
}

func TestTheLoopCanRingADoorbellThatIsFull(t *testing.T) {
	ringer := &selfRinger{rung: make(chan struct{})}
	events, err := gnet.NewClient(ringer, gnet.WithNumEventLoop(1), gnet.WithLogger(gnetLog{slog.New(slog.DiscardHandler)}))
	if err != nil || events.Start() != nil {
		t.Fatal("the loop does not start: ", err)
	}
	bell, err := newDoorbell(events)
	if err != nil {
		t.Fatal(err)
	}
	defer bell.close()
	bell.ring()
	<-ringer.rung
	if err := events.Stop(); err != nil {
		t.Error(err)
	}
}
