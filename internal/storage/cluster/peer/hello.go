package peer

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"
)

const (
	magic         = "lowlat raft 1\n"
	maxHelloBytes = 1 << 20
)

// ErrDiffers marks the refusal of a node whose fingerprint is another.
var ErrDiffers = errors.New("rules or configuration differ")

// A hello is what each end sends first, after the magic and its length.
type hello struct {
	Node        string `json:"node"`
	Fingerprint string `json:"fingerprint"`
}

func exchange(conn net.Conn, own hello, limit time.Duration) (other hello, err error) {
	body, err := json.Marshal(own)
	if err != nil {
		return other, err
	}
	if err := conn.SetDeadline(time.Now().Add(limit)); err != nil {
		return other, err
	}
	if _, err := conn.Write(append(binary.BigEndian.AppendUint32([]byte(magic), uint32(len(body))), body...)); err != nil {
		return other, fmt.Errorf("handshake: %w", err)
	}
	if other, err = readHello(conn); err != nil {
		return other, fmt.Errorf("handshake: %w", err)
	}
	return other, conn.SetDeadline(time.Time{})
}

func readHello(r io.Reader) (h hello, err error) {
	var head [len(magic) + 4]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return h, fmt.Errorf("no greeting (do both nodes use TLS, or neither?): %w", err)
	}
	size := binary.BigEndian.Uint32(head[len(magic):])
	if string(head[:len(magic)]) != magic || size > maxHelloBytes {
		return h, errors.New("the other end is no lowlat node of this version, or only one end uses TLS")
	}
	body := make([]byte, size)
	if _, err := io.ReadFull(r, body); err != nil {
		return h, err
	}
	err = json.Unmarshal(body, &h)
	return h, err
}

func (h hello) compare(other hello) error {
	if h.Fingerprint == other.Fingerprint {
		return nil
	}
	here, there := strings.Split(h.Fingerprint, "\n"), strings.Split(other.Fingerprint, "\n")
	return fmt.Errorf("%w: %s has %q, but %s has %q", ErrDiffers, h.Node, without(here, there), other.Node, without(there, here))
}

func without(lines, others []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) }), "; ")
}
