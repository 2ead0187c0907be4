package client

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"

	"lowlat/wire/boe"
)

// A greeting is a connection to a node that has accepted a login. Nothing after the Login Response has been read.
type greeting struct {
	net.Conn
	addr     string
	response boe.LoginResponse
}

// greet logs in without a Client, whose buffers would be wasted on a follower.
func greet(ctx context.Context, addr string, v version, request []byte) (*greeting, error) {
	ctx, cancel := context.WithTimeout(ctx, silenceTicks*tick)
	defer cancel()
	conn, err := connect(ctx, addr)
	if err != nil {
		return nil, err
	}
	g := &greeting{Conn: conn, addr: addr}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	if err = g.exchange(v, request); !stop() {
		err = fmt.Errorf("no answer to the login: %w", ctx.Err())
	}
	if err != nil {
		_ = conn.Close() // the first error is the cause
		return nil, err
	}
	return g, nil
}

func (g *greeting) exchange(v version, request []byte) error {
	if _, err := g.Write(request); err != nil {
		return err
	}
	frame, err := readFrame(g, v)
	for err == nil && v.isHeartbeat(frame) {
		frame, err = readFrame(g, v)
	}
	if err == nil {
		err = v.decodeLoginResponse(frame, &g.response)
	}
	if err != nil {
		return fmt.Errorf("no answer to the login: %w", err)
	}
	return refusalIn(&g.response)
}

// readFrame reads no byte beyond the frame.
func readFrame(from io.Reader, v version) ([]byte, error) {
	const markerBytes, startBytes = 2, 4 // the length follows the marker, and counts itself
	frame := make([]byte, startBytes)
	if _, err := io.ReadFull(from, frame); err != nil {
		return nil, err
	}
	if _, _, err := v.split(frame); err != nil {
		return nil, err
	}
	frame = append(frame, make([]byte, markerBytes+int(binary.LittleEndian.Uint16(frame[markerBytes:]))-startBytes)...)
	_, err := io.ReadFull(from, frame[startBytes:])
	return frame, err
}
