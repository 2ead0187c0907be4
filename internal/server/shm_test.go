//go:build linux

package server

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/gateway"
	"lowlat/ring"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// Offsets and sizes as docs/shm.md gives them.
const (
	shmCapacity = 256 << 10
	shmToClient = ring.HeaderBytes + shmCapacity
	shmRead     = 128

	shmChildPath = "LOWLAT_TEST_SHM_CHILD"
)

// mapped is a member's end of a connection, with its memory and file laid open. It reads only when asked.
type mapped struct {
	*net.UnixConn
	fd     int
	memory []byte
	in     *ring.Reader
	out    *ring.Writer
}

func (r *rig) mapShared(path string) *mapped {
	socket, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: path})
	r.must(err)
	control := make([]byte, unix.CmsgSpace(4))
	_, _, _, _, err = socket.ReadMsgUnix(make([]byte, 16), control)
	r.must(err)
	messages, err := unix.ParseSocketControlMessage(control)
	r.must(err)
	fds, err := unix.ParseUnixRights(&messages[0])
	r.must(err)
	memory, err := unix.Mmap(fds[0], 0, 2*shmToClient, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	r.must(err)
	r.Cleanup(func() { r.must(errors.Join(socket.Close(), unix.Munmap(memory), unix.Close(fds[0]))) })
	return &mapped{socket, fds[0], memory, ring.NewReader(memory[shmToClient:]), ring.NewWriter(memory[:shmToClient])}
}

func (m *mapped) Read(p []byte) (int, error) {
	for start := time.Now(); m.in.Empty() && time.Since(start) < forever; {
		time.Sleep(time.Millisecond)
	}
	if m.in.Empty() {
		return 0, os.ErrDeadlineExceeded
	}
	return m.in.TryRead(p)
}

func (m *mapped) Write(p []byte) (int, error) { return m.out.TryWrite(p) }

// Close leaves the socket open, so that only the server can end the connection.
func (*mapped) Close() error { return nil }

// flood asks for about three rings of rejects, and reads none.
func (m *mapped) flood() error {
	frame := (&boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID("none")}).Append(nil)
	for range shmCapacity/len(frame) - 1 {
		if n, err := m.Write(frame); n != len(frame) {
			return errors.Join(io.ErrShortWrite, err)
		}
	}
	return nil
}

type lockedLog struct {
	sync.Mutex
	text strings.Builder
}

func (l *lockedLog) Write(line []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(line)
}

func (l *lockedLog) String() string {
	l.Lock()
	defer l.Unlock()
	return l.text.String()
}

func sandboxLogin(subID string) client.Config {
	return client.Config{Username: SandboxUsername, Password: SandboxPassword, SessionSubID: subID}
}

// sharedRig is a server with one sound member on shared memory.
func sharedRig(t *testing.T, limits gateway.Limits) (r *rig, path string, log *lockedLog) {
	r, path, log = &rig{T: t}, filepath.Join(t.TempDir(), "s"), new(lockedLog)
	var err error
	r.Server, err = Start(Config{
		BOE: "127.0.0.1:0", Core: small, Threads: Threads{SHM: path}, Limits: limits,
		Engine: engine.Config{CPU: new(-1), Idle: engine.Adaptive}, Log: slog.New(slog.NewTextHandler(log, nil)),
	})
	r.must(err)
	t.Cleanup(func() { r.must(r.Close()) })
	r.member, err = client.Dial(t.Context(), "shm:"+path, sandboxLogin("GOOD"))
	r.must(err)
	giveUp := time.AfterFunc(forever, func() { _ = r.member.Close() })
	t.Cleanup(func() { giveUp.Stop(); _ = r.member.Close() })
	return r, path, log
}

func hundred(id string, side market.Side, price market.Price) client.Order {
	return client.Order{ID: boe.MakeClOrdID(id), Symbol: symbol, Side: side, Qty: 100, Price: price}
}

// restOffer has the member that is to fail offer at $10.
func restOffer(t *testing.T, member *client.Client) {
	r := &rig{T: t, member: member}
	r.must(member.Enter(hundred("offer", market.Sell, ten)))
	r.want("ack offer")
}

// tradeOn has the sound member trade with itself, below that offer.
func (r *rig) tradeOn() {
	r.Helper()
	r.must(errors.Join(r.member.Enter(hundred("b", market.Buy, ten/2)), r.member.Enter(hundred("s", market.Sell, ten/2))))
	r.want("ack b", "ack s")
	if fills := r.next() + r.next(); !strings.Contains(fills, "fill b 100") || !strings.Contains(fills, "fill s 100") {
		r.Fatal("got ", fills)
	}
}

// wantOnlyItsLoss trades until the failed member's session is free, and requires its offer to be cancelled.
func (r *rig) wantOnlyItsLoss(path string) {
	r.Helper()
	again, cancelled := sandboxLogin("BAD"), false
	again.Replay = func(message boe.Message) {
		m, is := message.(*boe.OrderCancelled)
		cancelled = cancelled || is && m.ClOrdID == boe.MakeClOrdID("offer")
	}
	for {
		r.tradeOn() // fails once the rig gives up
		back, err := client.Dial(r.Context(), "shm:"+path, again)
		if refusal, is := errors.AsType[*client.LoginError](err); !is || refusal.Status != boe.LoginInUse {
			r.must(err)
			r.must(back.Close())
			break
		}
	}
	if r.tradeOn(); !cancelled {
		r.Error("the replay has no cancel of the offer")
	}
	lift := hundred("lift", market.Buy, ten)
	r.must(errors.Join(r.member.Enter(lift), r.member.Cancel(lift.ID)))
	r.want("ack lift", "cancelled lift U")
}

func TestSharedFaults(t *testing.T) {
	for name, c := range map[string]struct {
		fault  func(*mapped) error
		limits gateway.Limits
		logged string
	}{
		"mute":    {fault: func(*mapped) error { return nil }, limits: gateway.Limits{Silence: 2 * time.Second}},
		"deaf":    {fault: (*mapped).flood, limits: gateway.Limits{BacklogBytes: 64 << 10}, logged: "not reading"},
		"written": {fault: func(m *mapped) error { m.memory[5] = 1; return nil }, logged: ring.ErrCursor.Error()},
		"read":    {fault: func(m *mapped) error { m.memory[shmToClient+shmRead+5] = 1; return m.flood() }, logged: ring.ErrCursor.Error()},
		"data":    {fault: func(m *mapped) error { _, err := m.Write([]byte("scribble, scribble")); return err }},
		"file":    {fault: resizeAndPunch, logged: ring.ErrCursor.Error()},
	} {
		t.Run(name, func(t *testing.T) {
			if c.limits.Silence == 0 {
				c.limits.Silence = 2 * forever // so that only the fault can end the connection
			}
			r, path, log := sharedRig(t, c.limits)
			conn := r.mapShared(path)
			bad, err := client.Login(t.Context(), conn, sandboxLogin("BAD"))
			r.must(err)
			restOffer(t, bad)
			r.must(bad.Close()) // stops its heartbeats, and nothing else
			r.must(c.fault(conn))
			if r.wantOnlyItsLoss(path); !strings.Contains(log.String(), c.logged) {
				t.Errorf("no %q in the log:\n%s", c.logged, log)
			}
		})
	}
}

// resizeAndPunch finds the size sealed, and frees the pages instead, which zeroes the cursors.
func resizeAndPunch(m *mapped) error {
	for _, size := range []int64{0, 1 << 30} {
		if err := unix.Ftruncate(m.fd, size); !errors.Is(err, unix.EPERM) {
			return errors.Join(fmt.Errorf("a size of %d was not refused with EPERM", size), err)
		}
	}
	return unix.Fallocate(m.fd, unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, 0, int64(len(m.memory)))
}

func TestSharedMemberIsKilled(t *testing.T) {
	if path := os.Getenv(shmChildPath); path != "" {
		restAndWait(t, path)
		return
	}
	r, path, _ := sharedRig(t, gateway.Limits{Silence: 2 * forever})
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), shmChildPath+"="+path)
	says, err := child.StdoutPipe()
	r.must(errors.Join(err, child.Start()))
	if line, err := bufio.NewReader(says).ReadString('\n'); line != "resting\n" {
		t.Fatalf("the child said %q, %v", line, err)
	}
	r.must(child.Process.Kill())
	if err := child.Wait(); err == nil {
		t.Fatal("the child ended by itself")
	}
	r.wantOnlyItsLoss(path)
}

func restAndWait(t *testing.T, path string) {
	member, err := client.Dial(t.Context(), "shm:"+path, sandboxLogin("BAD"))
	if err != nil {
		t.Fatal(err)
	}
	restOffer(t, member)
	fmt.Println("resting")
	_, _ = member.Receive() // returns if the parent dies first
}
