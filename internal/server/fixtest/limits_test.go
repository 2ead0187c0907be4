package fixtest

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"testing"

	"lowlat/internal/server"
)

func TestMembersBeyondTheLimitOnOpenFilesAreRefused(t *testing.T) {
	t.Parallel()
	addr, _, _ := startProcess(t, t.TempDir(), filesVariable+"=150")
	for wave := range 2 {
		var members []*peer
		for i := range 30 {
			p := newPeer(t, fmt.Sprint("M", i)).dial(addr)
			_, _ = p.conn.Write([]byte(p.compose(1, "A", "98=0|108=30|141=Y"))) // it may be closed already
			if _, err := p.read(); err == nil {
				p.next, members = 2, append(members, p)
			}
		}
		if len(members) == 0 || len(members) == 30 {
			t.Fatalf("wave %d: %d members logged on", wave, len(members))
		}
		for _, p := range members {
			p.send("D", order("a", 100)+"|59=3")
			p.send("5")
			p.want("150=0")
			p.want("150=4")
			p.want("35=5")
			p.wantEnd()
		}
	}
}

func TestTheStatisticsCountFIXConnections(t *testing.T) {
	t.Parallel()
	exchange := start(t, server.Config{HTTP: "127.0.0.1:0"})
	logOn(t, exchange, "A")
	logOn(t, exchange, "B")
	response, err := http.Get("http://" + exchange.HTTPAddr() + "/api/stats")
	must(t, err)
	var stats struct{ Connections int }
	must(t, errors.Join(json.NewDecoder(response.Body).Decode(&stats), response.Body.Close()))
	if stats.Connections != 2 {
		t.Errorf("%d connections", stats.Connections)
	}
}
