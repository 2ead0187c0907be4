package gateway_test

import (
	"bytes"
	"path/filepath"
	"testing"

	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

// replayed gives the sequenced frames that come before Replay Complete, and the rejects among them.
func (m *member) replayed() (frames []byte, rejects []boe.OrderRejected) {
	for {
		switch frame := m.frameAfterHeartbeats(); boe.TypeOf(frame) {
		case boe.TypeReplayComplete:
			return frames, rejects
		case boe.TypeOrderRejected:
			rejects = append(rejects, boe.OrderRejected{})
			if err := rejects[len(rejects)-1].Decode(frame); err != nil {
				m.t.Fatal(err)
			}
		default:
			frames = append(frames, frame...)
		}
	}
}

func (m *member) logOut() {
	m.t.Helper()
	m.send(&boe.LogoutRequest{})
	m.loggedOut('U', "")
}

func testReplayRepeatsTheBytesAboveTheGivenNumber(t *testing.T) {
	const orders = 2000 // more than two blocks, and less than the replay window
	s := startExchange(t, server.Config{})
	m := join(t, s, login("1"))
	m.send(cancel("rejects are not kept"))
	next[*boe.CancelRejected](m)
	sent := m.churn(orders)
	m.logOut()

	unlisted := login("1")
	unlisted.Resume(true, boe.UnitSequence{Unit: 2})
	for name, c := range map[string]struct {
		request *boe.LoginRequest
		want    []byte
	}{
		"no group":      {login("1"), sent},
		"unlisted unit": {unlisted, sent},
		"from half way": {resume("1", after(orders)), sent[len(sent)/2:]},
		"up to date":    {resume("1", after(2*orders)), nil},
		"no replay":     {resume("1"), nil},
	} {
		t.Run(name, func(t *testing.T) {
			m := dial(t, s)
			m.send(c.request, cancel("after the replay"))
			m.accepted()
			if got, _ := m.replayed(); !bytes.Equal(got, c.want) {
				t.Errorf("replayed %d bytes, want %d", len(got), len(c.want))
			}
			if got := next[*boe.CancelRejected](m); got.Reason != boe.ReasonUnknownOrder {
				t.Errorf("reason %c", got.Reason)
			}
			m.logOut()
		})
	}
}

func testALongReplayIsPacedAndRefusesOrders(t *testing.T) {
	s := startExchange(t, server.Config{Limits: gateway.Limits{BacklogBytes: 256 << 10}})
	m := join(t, s, login("1"))
	sent := m.churn(70_000) // more than the sockets and the backlog hold
	m.logOut()

	m = dial(t, s)
	m.send(login("1"), buy("early"), &boe.LogoutRequest{}, buy("ignored"))
	m.accepted()
	join(t, s, login("2")).churn(2000) // others trade while it is not read
	got, rejects := m.replayed()
	if !bytes.Equal(got, sent) || len(rejects) != 1 || rejects[0].Reason != boe.ReasonDuringReplay {
		t.Errorf("replayed %d of %d bytes, with rejects %+v", len(got), len(sent), rejects)
	}
	m.loggedOut('U', "")
}

func testTradingGoesOnWithoutADisk(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	s := startExchange(t, server.Config{})
	m := join(t, s, login("1"))
	sent := m.churn(1000)
	m.logOut()

	m = dial(t, s)
	m.send(login("1"))
	m.accepted()
	if got, _ := m.replayed(); !bytes.Equal(got, sent) {
		t.Errorf("replayed %d of the %d bytes that wait in memory", len(got), len(sent))
	}
	m.rest("a")
}
