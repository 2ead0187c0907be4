package shm

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/ring"
)

func check(t testing.TB, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, want error) {
	if t.Helper(); !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func second[T any](_ T, err error) error { return err }

func listen(t testing.TB) *Listener {
	l, err := Listen(filepath.Join(t.TempDir(), "s"))
	check(t, err)
	t.Cleanup(func() { _ = l.Close() })
	return l
}

func connect(t testing.TB, l *Listener) (client, server *Conn) {
	var accepting sync.WaitGroup
	var acceptErr error
	accepting.Go(func() { server, acceptErr = l.Accept() })
	client, err := Dial(t.Context(), l.Addr().String())
	check(t, err)
	accepting.Wait()
	check(t, acceptErr)
	return client, server
}

func pair(t testing.TB) (client, server *Conn) {
	client, server = connect(t, listen(t))
	t.Cleanup(func() { _, _ = client.Close(), server.Close() })
	return client, server
}

func TestManyLapsArriveWholeBeforeEOF(t *testing.T) {
	client, server := pair(t)
	sent := make([]byte, 5*ringBytes+7)
	_, _ = rand.NewChaCha8([32]byte{}).Read(sent)
	go func() { _, _ = client.Write(sent); _ = client.Close() }()
	if got, err := io.ReadAll(server); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("got %d of %d bytes, %v", len(got), len(sent), err)
	}
	wantError(t, second(server.Write(sent)), syscall.EPIPE)
}

func TestHalfCloseAndDelivery(t *testing.T) {
	client, server := pair(t)
	if n, err := client.TryRead(make([]byte, 1)); n != 0 || err != nil {
		t.Errorf("an empty poll gave %d, %v", n, err)
	}
	check(t, errors.Join(second(server.Write([]byte("bye"))), server.CloseWrite(), server.CloseWrite()))
	wantError(t, second(server.TryWrite([]byte("x"))), net.ErrClosed)
	early := server.Delivered()
	if got, err := io.ReadAll(client); string(got) != "bye" || err != nil || early || !server.Delivered() {
		t.Errorf("got %q, %v; delivered %t, then %t", got, err, early, server.Delivered())
	}
	check(t, second(client.Write([]byte("still here"))))
	check(t, second(io.ReadFull(server, make([]byte, 10))))
}

func TestDeadlines(t *testing.T) {
	client, server := pair(t)
	check(t, client.SetDeadline(time.Now().Add(15*time.Millisecond)))
	wantError(t, second(client.Read(make([]byte, 1))), os.ErrDeadlineExceeded)
	check(t, client.SetWriteDeadline(time.Now().Add(time.Millisecond)))
	n, err := client.Write(make([]byte, ringBytes+1))
	wantError(t, err, os.ErrDeadlineExceeded)
	check(t, second(io.ReadFull(server, make([]byte, n))))
	check(t, second(server.Write([]byte("x"))))
	check(t, client.SetReadDeadline(time.Unix(1, 0)))
	wantError(t, second(client.Read(make([]byte, 1))), os.ErrDeadlineExceeded)
	check(t, client.SetDeadline(time.Time{}))
	check(t, errors.Join(second(client.Read(make([]byte, 1))), second(client.Write([]byte("x")))))
}

func TestCloseStopsThreadsInsideTheRings(t *testing.T) {
	l := listen(t)
	ones := bytes.Repeat([]byte{1}, ringBytes/2)
	for range 10 {
		client, server := connect(t, l)
		var ends sync.WaitGroup
		flowing := make(chan struct{})
		for _, c := range []*Conn{client, server} {
			ends.Go(func() {
				for err := error(nil); err == nil; {
					_, err = c.Write(ones)
				}
			})
		}
		ends.Go(func() {
			for into, flow := make([]byte, len(ones)), sync.OnceFunc(func() { close(flowing) }); ; {
				n, err := server.Read(into)
				if flow(); !bytes.Equal(into[:n], ones[:n]) {
					t.Error("blanked memory was read as data")
				}
				if err != nil {
					wantError(t, err, net.ErrClosed)
					return
				}
			}
		})
		<-flowing
		check(t, server.Close())
		ends.Wait()
		wantError(t, server.Close(), net.ErrClosed)
		check(t, client.Close())
	}
}

func TestABadCursorIsAnError(t *testing.T) {
	client, server := pair(t)
	toServer, toClient := rings(client.memory)
	toServer[7], toClient[128+7] = 1, 1
	wantError(t, second(server.Read(make([]byte, 1))), ring.ErrCursor)
	wantError(t, second(server.Write(make([]byte, ringBytes+1))), ring.ErrCursor)
}

func TestConnectionsLeaveNothingWithoutCollection(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	l := listen(t)
	held := func() (descriptors, shared, mappings int) {
		fds, err := os.ReadDir("/proc/self/fd")
		maps, mapsErr := os.ReadFile("/proc/self/maps")
		check(t, errors.Join(err, mapsErr))
		return len(fds), bytes.Count(maps, []byte("memfd:lowlat-shm")), bytes.Count(maps, []byte("\n"))
	}
	descriptors, shared, mappings := held()
	for range 300 {
		client, server := connect(t, l)
		check(t, errors.Join(client.Close(), server.Close()))
	}
	if d, s, m := held(); d > descriptors || s > shared || m > mappings+100 {
		t.Errorf("descriptors %d to %d, shared mappings %d to %d, all mappings %d to %d", descriptors, d, shared, s, mappings, m)
	}
}

func TestListenReplacesOnlyAStaleSocket(t *testing.T) {
	l := listen(t)
	path := l.Addr().String()
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
	wantError(t, second(Listen(path)), syscall.EADDRINUSE)
	l.socket.SetUnlinkOnClose(false)
	check(t, l.Close())
	wantError(t, second(l.Accept()), net.ErrClosed)
	l, err := Listen(path)
	check(t, err)
	check(t, errors.Join(l.Close(), os.WriteFile(path, nil, 0o600)))
	for bad, want := range map[string]string{path: "not a socket", "": "no file", "@a": "no file", path + strings.Repeat("a", 99): "longer"} {
		if _, err := Listen(bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", bad, err, want)
		}
	}
}

func TestAcceptWaitsForNoPeer(t *testing.T) {
	l := listen(t)
	gone, err := net.Dial("unix", l.Addr().String())
	check(t, err)
	check(t, gone.Close())
	mute, err := net.Dial("unix", l.Addr().String())
	check(t, err)
	server, err := l.Accept()
	check(t, err)
	check(t, second(server.Write([]byte("x"))))
	check(t, mute.Close())
	wantError(t, second(server.Read(make([]byte, 1))), io.EOF)
	check(t, server.Close())
}

func TestDialNamesABadServer(t *testing.T) {
	l := listen(t)
	unsealed, err := unix.MemfdCreate("unsealed", unix.MFD_CLOEXEC)
	check(t, err)
	short, err := unix.MemfdCreate("short", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	check(t, errors.Join(err, second(unix.FcntlInt(uintptr(short), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK))))
	defer closeAll(unsealed, short)
	for want, says := range map[string][2][]byte{
		"not a shared-memory server": {[]byte("220 ready")},
		"version 2":                  {[]byte(connKind.magic + "\x02\x00\x00\x00\x00\x01\x00\x00")},
		"capacity 257":               {[]byte(connKind.magic + "\x01\x00\x00\x00\x01\x01\x00\x00")},
		"0 descriptors":              {connKind.hello(ringBytes)},
		"not sealed":                 {connKind.hello(ringBytes), unix.UnixRights(unsealed)},
		"0 bytes long":               {connKind.hello(ringBytes), unix.UnixRights(short)},
	} {
		var serving sync.WaitGroup
		serving.Go(func() {
			if socket, err := l.socket.AcceptUnix(); err == nil {
				_, _, _ = socket.WriteMsgUnix(says[0], says[1], nil)
				_ = socket.Close()
			}
		})
		if _, err := Dial(t.Context(), l.Addr().String()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		serving.Wait()
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
	defer cancel()
	wantError(t, second(Dial(ctx, l.Addr().String())), context.DeadlineExceeded)
}

func TestNoAllocation(t *testing.T) {
	client, server := pair(t)
	frame := make([]byte, 60)
	if count := testing.AllocsPerRun(1000, func() {
		check(t, errors.Join(second(client.Write(frame)), second(server.Read(frame)), second(server.TryRead(frame))))
	}); count != 0 {
		t.Errorf("%v allocations a round", count)
	}
}

// BenchmarkEcho has a polling thread echo 60-byte frames, alone and in batches.
func BenchmarkEcho(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("needs two cores")
	}
	for name, frames := range map[string]int{"one": 1, "hundred": 100} {
		b.Run(name, func(b *testing.B) {
			client, server := pair(b)
			go func() {
				for into := make([]byte, 8<<10); ; {
					if n, err := server.TryRead(into); err != nil {
						return
					} else if n > 0 {
						_, _ = server.Write(into[:n])
					}
				}
			}()
			batch := make([]byte, 60*frames)
			for b.Loop() {
				if second(client.Write(batch)) != nil || second(io.ReadFull(client, batch)) != nil {
					b.Fatal("the echo failed")
				}
			}
		})
	}
}
