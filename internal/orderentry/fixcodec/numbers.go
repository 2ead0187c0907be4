package fixcodec

import (
	"encoding/binary"
	"io"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
)

// Numbers is where a session stands today. It is stored field by field.
//
// A stream's places count on through a ResetSeqNumFlag, which only moves Base. So the reports that the member
// has missed get their new numbers where they lie, behind a Logon that has no place.
type Numbers struct {
	Received uint32 // the member's last MsgSeqNum
	Last     uint32 // place in the stream
	Base     uint32 // the place that would have MsgSeqNum 0
	Seen     uint32 // the last place when the member left
	Present  bool   // it has not left since it logged on
	Reset    bool   // MsgSeqNum 1 is the Logon that has no place
}

// Of gives the MsgSeqNum of a place.
func (n *Numbers) Of(place uint32) uint32 { return place - n.Base }

// PlaceOf is the reverse of Of.
func (n *Numbers) PlaceOf(number uint32) uint32 { return number + n.Base }

func (n *Numbers) leave() {
	if n.Present {
		n.Present, n.Seen = false, n.Last
	}
}

func (n *Numbers) arrive(reset bool) {
	if reset {
		n.leave()
		n.Received, n.Base, n.Reset = 1, n.Seen-1, true
	}
	n.Present = true
}

// Numbers gives a port's.
func (k *Codec) Numbers(port exchange.Port) Numbers { return k.numbers[port] }

// tellNumbers is how the gateway learns them.
func (k *Codec) tellNumbers(port exchange.Port) {
	out := k.outbox.Next(engine.Numbered, port)
	size, _ := binary.Encode(out.Data[:], le, &k.numbers[port]) // there is room
	out.Len = uint16(size)
}

// Decode reads the Data of a Numbered output.
func (n *Numbers) Decode(data []byte) { _, _ = binary.Decode(data, le, n) }

// StartDay has every session start again from 1.
func (k *Codec) StartDay() { clear(k.numbers) }

// Snapshot writes the Numbers of each session of any protocol, in the order of their ports.
func (k *Codec) Snapshot(w io.Writer) error {
	for port := range k.exchange.Sessions {
		if err := binary.Write(w, le, &k.numbers[port]); err != nil {
			return err
		}
	}
	return nil
}

// Restore is the reverse of Snapshot, and comes after the Exchange's.
func (k *Codec) Restore(r io.Reader) error {
	for port := range k.exchange.Sessions {
		if err := binary.Read(r, le, &k.numbers[port]); err != nil {
			return err
		}
	}
	return nil
}
