package live

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// Scripts' orders belong to these sessions. There are two because BOE makes min-each a setting of the port.
const (
	username     = gateway.InsidePrefix + "API"
	mainSubID    = "MAIN"
	minEachSubID = "EACH"

	loginPatience = 10 * time.Second
)

var paddedUsername = [4]byte([]byte(username))

// session is a BOE session from within the process. It has one request with the exchange at a time.
type session struct {
	client    *client.Client
	rejection atomic.Pointer[boe.Rejection] // the latest
	settled   chan struct{}
	ended     chan struct{}
	cause     error // of the end
}

// send logs in first if it must, as after the end of a trading day.
func (r *Runner) send(subID string, id boe.ClOrdID, request boe.Message) (err error) {
	s := r.sessions[subID]
	if s == nil || s.over() {
		if s, err = r.logIn(subID); err != nil {
			return fmt.Errorf("log in as %s/%s: %w", username, subID, err)
		}
		r.sessions[subID] = s
	}
	return s.ask(id, request)
}

func (r *Runner) logIn(subID string) (*session, error) {
	conn, err := r.exchange.Connect(desk.Profile{
		Settings: desk.Settings{KeepOrdersOnDisconnect: true, TrueMinQty: subID == minEachSubID},
		Firm:     [4]byte{'A', 'P', 'I'}, ListedOnly: !r.exchange.Sandbox, StableIDs: true,
	})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), loginPatience)
	defer cancel()
	s := &session{settled: make(chan struct{}, 1), ended: make(chan struct{})}
	if s.client, err = client.Login(ctx, conn, client.Config{Username: username, SessionSubID: subID}); err != nil {
		return nil, err
	}
	go s.receive()
	return s, nil
}

func (s *session) receive() {
	defer close(s.ended)
	defer s.client.Close() //nolint:errcheck // nothing is left to write
	for s.cause == nil {
		var message boe.Message
		switch message, s.cause = s.client.Receive(); m := message.(type) {
		case *boe.ReplayComplete:
			s.settled <- struct{}{}
		case *boe.OrderRejected:
			s.rejection.Store(new(boe.Rejection(*m)))
		case *boe.CancelRejected:
			s.rejection.Store(new(boe.Rejection(*m)))
		case *boe.UserModifyRejected:
			s.rejection.Store(new(boe.Rejection(*m)))
		}
	}
}

func (s *session) ask(id boe.ClOrdID, request boe.Message) error {
	s.rejection.Store(nil)
	if err := errors.Join(s.client.Send(request), s.client.Flush()); err != nil {
		return fmt.Errorf("send the request: %w", err)
	}
	select {
	case <-s.settled:
	case <-s.ended:
		return fmt.Errorf("the session ended before the answer: %w", s.cause)
	}
	if rejection := s.rejection.Load(); rejection != nil && rejection.ClOrdID == id {
		return errors.New(rejection.Text.String())
	}
	return nil
}

func (s *session) over() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

func (s *session) close() {
	_ = s.client.Close() // it fails only if the session is over
	<-s.ended
}
