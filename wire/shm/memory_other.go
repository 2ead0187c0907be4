//go:build !linux

package shm

import (
	"errors"
	"fmt"
	"net"
	"os"
	"sync/atomic"
	"syscall"
)

var errUnsupported = fmt.Errorf("the shm transport needs Linux: %w", errors.ErrUnsupported)

func ownerOnly(_, _ string, _ syscall.RawConn) error    { return errUnsupported }
func newMemory(kind, int) (*os.File, []byte, error)     { return nil, nil, errUnsupported }
func sendFile(*net.UnixConn, []byte, *os.File) error    { return errUnsupported }
func receiveMemory(*net.UnixConn, kind) ([]byte, error) { return nil, errUnsupported }
func word([]byte) *atomic.Uint64                        { return nil }
func blank([]byte) error                                { return errUnsupported }
func unmap([]byte)                                      {}
func yieldCore()                                        {}
