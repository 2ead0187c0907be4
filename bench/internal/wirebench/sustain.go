package wirebench

import (
	"errors"
	"time"

	"lowlat/internal/server/process"
)

// Sustain times orders and cancels, pipelined on one TCP connection, and checks each answer. The session must be new.
func Sustain(exchange *process.Server, session, messages, inFlight int) (time.Duration, error) {
	m, err := (&trial{name: "gnet", exchange: exchange, sessions: session - 1}).connect(exchange)
	if err != nil {
		return 0, err
	}
	start := time.Now()
	err = m.pipeline(messages, inFlight)
	return time.Since(start), errors.Join(err, m.Close())
}
