package wirebench

import (
	"time"

	"lowlat/internal/server/process"
)

// Sustain times orders and cancels, pipelined on one TCP connection, and checks each answer. The session must be new.
func Sustain(exchange *process.Server, session, messages, inFlight int) (elapsed time.Duration, err error) {
	c := contender{Server: exchange, transport: "gnet", sessions: session - 1, figures: new(Figures)}
	err = c.session(func(m *member) error {
		start := time.Now()
		err := m.pipeline(messages, inFlight)
		elapsed = time.Since(start)
		return err
	})
	return elapsed, err
}
