// Package workload reads the binary order flow of the public cross-engine benchmark
// flash1-dev/matching-engine-benchmark. All integers are little-endian.
//
//	header  | magic 8 | version 4 | count 4 |
//	record  | type 1 | side 1 | ioc 1 | pad 1 | qty 4 | seq 8 | id 8 | ticks 8 | spare 8 |
package workload

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"lowlat/core/market"
)

const (
	magic      = 0x4D4542575F303031
	version    = 1
	headerSize = 16
	recordSize = 40

	// MagicSize is how many bytes Detect needs.
	MagicSize = 8
	// Tick is the price of one of the file's ticks.
	Tick = market.Cent
)

// Type says what a Message asks for.
type Type uint8

// The types, numbered as in the file.
const (
	New Type = iota
	Cancel
	Modify // a cancel and, if that succeeded, a new order with Qty open
)

// Message is one record, in 24 bytes. A Cancel needs only its ID.
type Message struct {
	Type  Type
	Side  market.Side
	IOC   bool
	Qty   market.Qty
	ID    uint64
	Price market.Price
}

// Detect reports whether a file that starts with head is a workload.
func Detect(head []byte) bool {
	return len(head) >= MagicSize && binary.LittleEndian.Uint64(head) == magic
}

// Reader streams a workload.
type Reader struct {
	source      *bufio.Reader
	count, read int
	record      [recordSize]byte
}

// NewReader reads and checks the header. The source must not be compressed.
func NewReader(source io.Reader) (*Reader, error) {
	r := &Reader{source: bufio.NewReaderSize(source, 64<<10)}
	var header [headerSize]byte
	n, err := io.ReadFull(r.source, header[:])
	switch {
	case err != nil && !ended(err):
		return nil, fmt.Errorf("header: %w", err)
	case !Detect(header[:n]):
		return nil, errors.New("not a workload file: it does not start with the format's magic number")
	case err != nil:
		return nil, errors.New("header: the file is cut short")
	}
	if got := binary.LittleEndian.Uint32(header[8:]); got != version {
		return nil, fmt.Errorf("header: version is %d, and only %d is known", got, version)
	}
	r.count = int(binary.LittleEndian.Uint32(header[12:]))
	if r.count == 0 {
		return nil, errors.New("header: the count of records is zero")
	}
	return r, nil
}

// Record gives the number of the last record read, from 1.
func (r *Reader) Record() int { return r.read }

// Next gives the next message and its sequence number, or io.EOF after the last.
func (r *Reader) Next() (message Message, seq uint64, err error) {
	if r.read == r.count {
		return Message{}, 0, r.finish()
	}
	r.read++
	if _, err = io.ReadFull(r.source, r.record[:]); ended(err) {
		err = fmt.Errorf("the file is cut short: its header counts %d records", r.count)
	} else if err == nil {
		message, err = decode(&r.record)
	}
	if err != nil {
		return Message{}, 0, fmt.Errorf("record %d: %w", r.read, err)
	}
	return message, binary.LittleEndian.Uint64(r.record[8:]), nil
}

// finish reads past the last record, which also makes a decompressor verify its checksum.
func (r *Reader) finish() error {
	_, err := r.source.Peek(1)
	switch {
	case err == nil:
		return fmt.Errorf("record %d: the header counts only %d records", r.count+1, r.count)
	case errors.Is(err, io.EOF):
		return io.EOF
	}
	return fmt.Errorf("after record %d: %w", r.count, err)
}

func ended(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func decode(record *[recordSize]byte) (Message, error) {
	kind, side, ioc := Type(record[0]), record[1], record[2]
	qty := market.Qty(binary.LittleEndian.Uint32(record[4:]))
	ticks := market.Price(binary.LittleEndian.Uint64(record[24:]))
	switch {
	case kind > Modify:
		return Message{}, fmt.Errorf("type %d is not 0 (new), 1 (cancel) or 2 (modify)", kind)
	case side > 1:
		return Message{}, fmt.Errorf("side %d is not 0 (buy) or 1 (sell)", side)
	case ioc > 1:
		return Message{}, fmt.Errorf("ioc %d is not 0 or 1", ioc)
	case kind != Cancel && (qty == 0 || qty > market.MaxQty):
		return Message{}, fmt.Errorf("size %d is not from 1 to %d", qty, market.MaxQty)
	case kind != Cancel && (ticks < 1 || ticks > market.MaxPrice/Tick):
		return Message{}, fmt.Errorf("price %d is not from 1 to %d ticks", ticks, market.MaxPrice/Tick)
	}
	id := binary.LittleEndian.Uint64(record[16:])
	return Message{Type: kind, Side: market.Buy + market.Side(side), IOC: ioc == 1, Qty: qty, ID: id, Price: ticks * Tick}, nil
}

// ReadAll gives every message of a workload. The source must not be compressed.
func ReadAll(source io.Reader) ([]Message, error) {
	r, err := NewReader(source)
	if err != nil {
		return nil, err
	}
	const mostOnTrust = 1 << 22 // a false count must not cost gigabytes
	messages := make([]Message, 0, min(r.count, mostOnTrust))
	for {
		message, _, err := r.Next()
		if errors.Is(err, io.EOF) {
			return messages, nil
		}
		if err != nil {
			return nil, err
		}
		messages = append(messages, message)
	}
}
