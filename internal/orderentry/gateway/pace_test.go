package gateway

import (
	"testing"

	"lowlat/wire/boe"
)

// overflowed gives a member with more acknowledgments to take than its backlog may hold.
func overflowed(t *testing.T) (*rig, *peer) {
	r := newRig(t, Config{Limits: Limits{BacklogBytes: 1 << 10}})
	p := r.connect(loginOf("A")).want("login A 0, live")
	p.stalled = true
	for sequence := uint32(1); !p.conn.overflowed; sequence++ {
		p.send(order(sequence))
		r.Poll()
		if r.flush(p.conn); sequence > 100 {
			t.Fatal("it never overflows")
		}
	}
	return r, p
}

func TestAMemberThatFallsBehindGetsAllInOrderAtItsOwnPace(t *testing.T) {
	r, p := overflowed(t)
	const last = 900
	for sequence := p.conn.session.received + 1; sequence <= last; sequence++ {
		p.send(order(sequence))
	}
	p.send(new(boe.LogoutRequest))
	for next := uint32(1); next <= last; next++ {
		frame, rest, _ := boe.Split(p.data)
		if frame == nil || boe.HeaderOf(frame).SequenceNumber != next {
			t.Fatalf("in place of acknowledgment %d came %x", next, frame)
		}
		p.data, p.conn.took = rest, p.conn.took.Add(-shortStall) // as if each took that long to read
		r.Poll()
	}
	p.want("logout U")
}

func TestAMemberThatTakesNothingIsCutOff(t *testing.T) {
	r, p := overflowed(t)
	if r.Poll(); p.conn.state != live {
		t.Fatal("it is cut off at once")
	}
	p.conn.took = p.conn.took.Add(-shortStall)
	if r.Poll(); p.conn.state != closed {
		t.Error("it is still connected")
	}
}
