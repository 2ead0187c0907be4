package gateway

import (
	"testing"
	"time"

	"lowlat/wire/boe"
)

func tomorrow(after time.Time) time.Time { return after.Add(24 * time.Hour) }

func TestRecoveredSessionsHaveTheirGrace(t *testing.T) {
	r := newRig(t, Config{Grace: time.Hour})
	r.connect(loginOf("1"), order(7))
	r.connect(loginOf("2"), order(3))
	r.crash(r.config)
	back := r.connect(loginOf("2")).want("login A 3, ack 1, live")
	r.graceEnd = time.Now()
	r.Poll()
	back.want("")
	r.connect(loginOf("1")).want("login A 7, ack 1, cancelled 2, live")
	r.connect(loginOf("3")).want("login A 0, live")
}

func TestTheDayRollsOver(t *testing.T) {
	r := newRig(t, Config{DayEnd: tomorrow(time.Now()), NextDayEnd: tomorrow, Limits: Limits{Handover: time.Hour}})
	m := r.connect(loginOf("1"), order(7)).want("login A 0, live, ack 1")
	waiting := r.connect(loginOf("1")).want("")
	r.dayEnd = time.Now()
	m.send(order(8)).want("cancelled 2, logout E")
	waiting.send(order(1)).want("login A 0, live, ack 1")
	if day := r.config.Streams.Day(); day != 2 {
		t.Errorf("it is day %d", day)
	}
}

func TestADayThatEndedWhileDownEndsBeforeAnyLogin(t *testing.T) {
	r := newRig(t, Config{Grace: time.Hour})
	r.connect(loginOf("1"), order(7))
	config := r.config
	config.DayEnd, config.NextDayEnd = time.Now().Add(-72*time.Hour), tomorrow
	r.crash(config)
	r.connect(loginOf("1"), order(7)).want("login A 0, live, ack 1")
}

func TestTrickledBytesBuyNoTime(t *testing.T) {
	r := newRig(t, Config{Limits: Limits{Login: time.Hour}})
	p, request := r.connect(), loginOf("1").Append(nil)
	p.conn.deadline = time.Now().Add(-time.Second)
	r.Receive(p.conn, request[:5])
	r.Poll()
	p.want("login M 0")
}

func TestSlowChecksQueueAndCountInTurn(t *testing.T) {
	r := newRig(t, Config{SlowAuthenticate: true, Limits: Limits{PendingLogins: 3, FailedLogins: 1}})
	good := r.connect(loginOf("1"), order(1))
	gone, wrong, guess := r.connect(loginOf("2")), r.connect(loginOf("bad")), r.connect(loginOf("3"))
	r.connect(loginOf("4")).want("login D 0")
	gone.Close()
	last := r.connect(loginOf("4")).want("")
	for r.checker.current != nil {
		<-r.Wakes()
		r.Poll()
	}
	good.want("login A 0, live, ack 1")
	gone.want("")
	wrong.want("login N 0")
	guess.want("login D 0")
	last.want("login D 0")
}

func TestAStalledMemberIsWrittenToInLargePieces(t *testing.T) {
	r := newRig(t, Config{})
	p := r.connect(loginOf("1"))
	p.stalled = true
	before := p.writes
	if p.send(order(1), order(2)); p.writes != before || !r.Busy() {
		t.Errorf("%d more writes, and Busy is %v", p.writes-before, r.Busy())
	}
	p.stalled = false
	r.Poll()
	p.want("login A 0, live, ack 1, ack 2")
}

func TestClosedConnectionsAreForgotten(t *testing.T) {
	r := newRig(t, Config{})
	peers := []*peer{r.connect(), r.connect(loginOf("1")), r.connect(new(boe.LogoutRequest)), r.connect()}
	for _, i := range []int{0, 0, 2, 1} {
		peers[i].Close()
	}
	if len(r.conns) != 1 || r.conns[0] != peers[3].conn {
		t.Errorf("left with %v", r.conns)
	}
}

func TestConnectionsLeaveDescriptorsForStorage(t *testing.T) {
	for files, want := range map[int]int{64: 8, 1024: 448, 4096: 2944} {
		if got := connectionRoom(files, 1024); got != want {
			t.Errorf("room for %d with %d files, want %d", got, files, want)
		}
	}
}
