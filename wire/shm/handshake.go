package shm

import (
	"context"
	"encoding/binary"
	"fmt"
	"net"

	"lowlat/ring"
)

// The server's hello is a magic of 8 bytes, then the version and a ring's capacity as little-endian uint32s.
const (
	magicBytes = 8
	version    = 1
	helloBytes = magicBytes + 4 + 4

	ringBytes    = 256 << 10
	maxRingBytes = 1 << 30

	endOfStream = 'E'
)

// A kind is what a socket hands out.
type kind struct {
	name, magic string
	minCapacity uint32
	memoryBytes func(capacity int) int
	readOnly    bool // for the one who dials
}

var (
	connKind = kind{name: "server", magic: "LOWLATSM", minCapacity: 128, memoryBytes: memoryBytes}
	feedKind = kind{name: "feed", magic: "LOWLATMD", minCapacity: 4096, memoryBytes: feedMemoryBytes, readOnly: true}
)

func memoryBytes(capacity int) int { return 2 * (ring.HeaderBytes + capacity) }

func rings(memory []byte) (toServer, toClient []byte) {
	return memory[:len(memory)/2], memory[len(memory)/2:]
}

func (k kind) hello(capacity uint32) []byte {
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32([]byte(k.magic), version), capacity)
}

func (k kind) parseHello(hello []byte) (capacity int, err error) {
	if len(hello) != helloBytes || string(hello[:magicBytes]) != k.magic {
		return 0, fmt.Errorf("not a shared-memory %s: it said %q", k.name, hello)
	}
	fields := hello[magicBytes:]
	if theirs := binary.LittleEndian.Uint32(fields); theirs != version {
		return 0, fmt.Errorf("the server speaks version %d, not %d", theirs, version)
	}
	size := binary.LittleEndian.Uint32(fields[4:])
	if size < k.minCapacity || size > maxRingBytes || size&(size-1) != 0 {
		return 0, fmt.Errorf("the server's ring capacity %d is not a power of two from %d to %d", size, k.minCapacity, maxRingBytes)
	}
	return int(size), nil
}

// Dial connects to the Listener at path. The context bounds only that.
func Dial(ctx context.Context, path string) (*Conn, error) {
	socket, memory, err := dial(ctx, path, connKind)
	if err != nil {
		return nil, err
	}
	toServer, toClient := rings(memory)
	return newConn(socket, memory, toClient, toServer), nil
}

func dial(ctx context.Context, path string, k kind) (*net.UnixConn, []byte, error) {
	if errUnsupported != nil {
		return nil, nil, errUnsupported
	}
	socket, err := new(net.Dialer).DialUnix(ctx, "unix", nil, &net.UnixAddr{Net: "unix", Name: path})
	if err != nil {
		return nil, nil, err
	}
	stop := context.AfterFunc(ctx, func() { _ = socket.Close() })
	memory, err := receiveMemory(socket, k)
	if !stop() {
		unmap(memory)
		err = ctx.Err()
	}
	if err != nil {
		_ = socket.Close() // the first error is the cause
		return nil, nil, fmt.Errorf("shm handshake with %s: %w", path, err)
	}
	return socket, memory, nil
}

// sendMemory makes a connection's memory and passes it to the client, behind the hello.
func sendMemory(socket *net.UnixConn) ([]byte, error) {
	file, memory, err := newMemory(connKind, ringBytes)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // a mapping needs no descriptor
	if err := sendFile(socket, connKind.hello(ringBytes), file); err != nil {
		unmap(memory)
		return nil, err
	}
	return memory, nil
}
