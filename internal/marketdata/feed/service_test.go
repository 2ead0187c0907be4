package feed

import (
	"testing"

	"lowlat/wire/pitch"
)

func eachService(t *testing.T, limits Limits, test func(r *rig, addr string)) {
	for name, addr := range map[string]func(*Publisher) string{"proxy": (*Publisher).GRPAddr, "spin": (*Publisher).SpinAddr} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := start(t, Config{Limits: limits})
			test(r, addr(r.Publisher))
		})
	}
}

func TestLogins(t *testing.T) {
	eachService(t, Limits{}, func(r *rig, addr string) {
		r.login(addr, "0001", "wrong", pitch.LoginNotAuthorized).expectEnd()
		r.login(addr, "NONE", "test", pitch.LoginUnknownSession).expectEnd()
		first := r.enter(addr)
		r.login(addr, "0001", "test", pitch.LoginSessionInUse).expectEnd()
		r.login(addr, "0002", "test", pitch.Accepted)
		_ = first.conn.Close()
		r.enter(addr)
	})
}

func TestGuessingIsLimited(t *testing.T) {
	eachService(t, Limits{FailedLogins: 2}, func(r *rig, addr string) {
		for _, password := range []string{"guess", "guess", "test"} {
			r.login(addr, "0001", password, pitch.LoginNotAuthorized)
		}
	})
}

func TestOnlyALoginMayComeFirst(t *testing.T) {
	eachService(t, Limits{Login: 2 * patience}, func(r *rig, addr string) {
		for _, opening := range [][]byte{
			pitch.AppendBlock(nil, 0, 0),
			pitch.AppendBlock(nil, 0, 0, pitch.Message{Type: pitch.GapRequest, Unit: 1, Sequence: 1, Count: 1}),
			{3, 0, 1, 0, 0, 0, 0, 0},
			{10, 0, 1, 0, 0, 0, 0, 0, 2, byte(pitch.Login)},
		} {
			c := r.dial(addr)
			must(c.conn.Write(opening))
			c.expectEnd()
		}
	})
}

func TestSilenceEndsAConnection(t *testing.T) {
	t.Run("before", func(t *testing.T) {
		eachService(t, Limits{Login: brisk}, func(r *rig, addr string) { r.dial(addr).expectEnd() })
	})
	eachService(t, Limits{Silence: 10 * brisk}, func(r *rig, addr string) { r.enter(addr).expectEnd() })
}

func TestConnectionsAreLimited(t *testing.T) {
	eachService(t, Limits{Connections: 1, Login: 2 * patience}, func(r *rig, addr string) {
		first := r.enter(addr)
		r.dial(addr).expectEnd()
		first.send(pitch.Message{Type: pitch.GapRequest, Unit: 9}, pitch.Message{Type: pitch.InstrumentDefinitionRequest})
		if got := first.answer().Type; got != pitch.GapResponse && got != pitch.InstrumentDefinitionResponse {
			r.t.Errorf("the first client got %v", got)
		}
	})
}
