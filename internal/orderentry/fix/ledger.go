package fix

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"

	"lowlat/internal/host/disk"
)

// markEvery is how many sent messages share one offset in memory.
const markEvery = 1024

// A ledger is one session's messages and sequence numbers for one day. quickfix's file store will not
// do: a message must be stored in one write with the BOE sequence number that it reports.
//
// A request is stored before it goes to the matching thread, and counts as received once an answer
// to it is stored. So after a crash either its answer is found in the BOE replay, or it has left
// no trace and the member is asked for it again.
type ledger struct {
	day     uint32
	durable bool
	file    disk.File

	mutex   sync.Mutex
	at      position
	end     int64
	marks   []int64 // the offsets of messages 1, 1+markEvery and so on
	request []byte  // number at.nextIn, if that has been stored
	settled bool    // and answered
}

func openLedger(file disk.File, day uint32, durable bool) (*ledger, error) {
	size, err := file.Size()
	if err != nil {
		return nil, err
	}
	l := &ledger{day: day, durable: durable, file: file, at: position{nextOut: 1, nextIn: 1}}
	for in := l.reader(0, size); l.end < size; {
		r, err := readRecord(in)
		if err != nil {
			return l, l.cutTornTail(size, err)
		}
		l.note(&r)
	}
	return l, nil
}

func (l *ledger) reader(from, to int64) io.Reader {
	return bufio.NewReader(io.NewSectionReader(l.file, from, to-from))
}

// cutTornTail takes a bad record for a write that never finished, unless a good one follows it.
func (l *ledger) cutTornTail(size int64, cause error) error {
	if !errors.Is(cause, errBadRecord) && !errors.Is(cause, io.EOF) && !errors.Is(cause, io.ErrUnexpectedEOF) {
		return cause
	}
	tail, err := io.ReadAll(l.reader(l.end, min(size, l.end+2*maxMessageBytes)))
	if err != nil {
		return err
	}
	for at := range tail {
		if _, err := readRecord(bytes.NewReader(tail[at:])); err == nil {
			return fmt.Errorf("damaged at offset %d; without the file the session starts again from 1, and is sent the day's reports", l.end)
		}
	}
	return l.file.Truncate(l.end)
}

// note takes in the record at l.end.
func (l *ledger) note(r *record) {
	if r.nextIn != l.at.nextIn || r.kind == startedOver {
		l.request, l.settled = nil, false
	}
	switch r.kind {
	case requested:
		l.request, l.settled = r.message, false
	case startedOver:
		l.marks = nil
	case sent, answered:
		if l.settled = l.settled || r.kind == answered && l.request != nil; l.at.nextOut%markEvery == 1 {
			l.marks = append(l.marks, l.end)
		}
	}
	l.at, l.end = r.position, l.end+r.size()
}

// write changes nothing if it fails.
func (l *ledger) write(kind recordKind, message []byte, move func(*position)) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	r := record{kind, l.at, message}
	move(&r.position)
	if _, err := l.file.WriteAt(r.encode(), l.end); err != nil {
		return err
	}
	l.note(&r)
	return nil
}

// sync comes before anything that was written leaves for the member or the matching thread.
func (l *ledger) sync() error {
	if !l.durable {
		return nil
	}
	return l.file.Sync()
}

func (l *ledger) position() position {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.at
}

// An origin says what a message to the member comes from. Most of the session layer's have none.
type origin struct {
	sequence uint32 // in BOE, if it has one
	answers  bool   // the request in hand
}

func (l *ledger) addSent(message []byte, from origin) error {
	kind := sent
	if from.answers {
		kind = answered
	}
	return l.write(kind, message, func(p *position) {
		if p.nextOut++; from.sequence != 0 {
			p.reported = from.sequence
		}
	})
}

func (l *ledger) addRequest(message []byte) error {
	if err := l.write(requested, message, func(*position) {}); err != nil {
		return err
	}
	return l.sync()
}

func (l *ledger) expect(next uint32) error {
	return l.write(counted, nil, func(p *position) { p.nextIn = next })
}

func (l *ledger) startOver() error {
	return l.write(startedOver, nil, func(p *position) { p.nextOut, p.nextIn = 1, 1 })
}

// inHand gives the request that has been stored but not yet counted, if there is one.
func (l *ledger) inHand() (request []byte, settled bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.request, l.settled
}

// each visits the sent messages from first to last, as far as there are any.
func (l *ledger) each(first, last int, visit func(message []byte) error) error {
	l.mutex.Lock()
	first, last = max(first, 1), min(last, int(l.at.nextOut)-1)
	if first > last {
		l.mutex.Unlock()
		return nil
	}
	in := l.reader(l.marks[(first-1)/markEvery], l.end)
	l.mutex.Unlock()
	for {
		r, err := readRecord(in)
		if err != nil {
			return fmt.Errorf("read the stored FIX messages: %w", err)
		}
		number := int(r.nextOut) - 1
		if r.kind != sent && r.kind != answered || number < first {
			continue
		}
		if err := visit(r.message); err != nil || number == last {
			return err
		}
	}
}
