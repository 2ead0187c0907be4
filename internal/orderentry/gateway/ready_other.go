//go:build !linux

package gateway

import "time"

// readiness takes every socket to be ready.
type readiness struct{}

func newReadiness() (*readiness, error)            { return new(readiness), nil }
func (*readiness) add(*pipeWire) error             { return nil }
func (*readiness) remove(*pipeWire)                {}
func (*readiness) now(all []*pipeWire) []*pipeWire { return all }
func (*readiness) await(most time.Duration)        { time.Sleep(most) }
func (*readiness) close() error                    { return nil }
