package fix

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"
)

const (
	writeBytes        = 64 << 10
	resendWindowBytes = 256 << 10
	stallAfter        = 30 * time.Second
)

// An outlet holds what a member is yet to read. quickfix must never wait for a member: it spins while it does.
type outlet struct {
	conn  net.Conn
	limit int

	mutex    sync.Mutex
	changed  sync.Cond
	queue    []byte
	backlog  int // in the queue, or being written
	promised int // sent by quickfix, and not yet written
	ended    bool
	err      error
}

func newOutlet(conn net.Conn, limit int) *outlet {
	o := &outlet{conn: conn, limit: limit}
	o.changed.L = &o.mutex
	return o
}

func (o *outlet) change(change func()) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	change()
	o.changed.Broadcast()
}

// Write never waits or fails. Once the member is cut off, it discards.
func (o *outlet) Write(data []byte) (int, error) {
	o.change(func() {
		if o.backlog += len(data); o.backlog > o.limit {
			o.fail(fmt.Errorf("cut off for not reading: more than %d bytes were waiting", o.limit))
		}
		if o.err == nil {
			o.queue = append(o.queue, data...)
		}
	})
	return len(data), nil
}

func (o *outlet) fail(cause error) {
	o.err, o.queue = cmp.Or(o.err, cause), nil
	_ = o.conn.Close() // which the visit's reader sees
}

func (o *outlet) cut(cause error)   { o.change(func() { o.fail(cause) }) }
func (o *outlet) end()              { o.change(func() { o.ended = true }) }
func (o *outlet) promise(bytes int) { o.change(func() { o.promised += bytes }) }

func (o *outlet) awaitRoom() error {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	for o.err == nil && o.promised >= min(resendWindowBytes, o.limit/4) {
		o.changed.Wait()
	}
	return o.err
}

func (o *outlet) take() (data []byte, err error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	for o.err == nil && len(o.queue) == 0 && !o.ended {
		o.changed.Wait()
	}
	if data, o.queue = o.queue, nil; len(data) == 0 {
		return nil, cmp.Or(o.err, io.EOF)
	}
	return data, nil
}

// run writes until the end, which gives io.EOF, or until the member is cut off. It calls secure before each batch.
func (o *outlet) run(secure func() error) error {
	for {
		data, err := o.take()
		if err != nil {
			return err
		}
		if err = secure(); err == nil {
			err = o.write(data)
		}
		if err != nil {
			o.cut(err)
		}
	}
}

func (o *outlet) write(data []byte) error {
	for piece := range slices.Chunk(data, writeBytes) {
		_ = o.conn.SetWriteDeadline(time.Now().Add(stallAfter)) // if it fails, so does the write
		if _, err := o.conn.Write(piece); err != nil {
			return err
		}
		o.change(func() { o.backlog, o.promised = o.backlog-len(piece), o.promised-len(piece) })
	}
	return nil
}
