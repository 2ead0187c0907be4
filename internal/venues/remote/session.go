package remote

import (
	"cmp"
	"context"
	"errors"
	"net"
	"slices"
	"time"

	"lowlat/core"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	dialTimeout   = 3 * time.Second
	logoutTimeout = time.Second
	firstRetry    = 20 * time.Millisecond
	slowestRetry  = time.Second
	refusedRetry  = 15 * time.Second // so that a wrong password does not get the whole address locked out
)

// keepSession logs in again and again until the Link is closed.
func (l *Link) keepSession(ctx context.Context) {
	for wait := firstRetry; ; wait = min(2*wait, slowestRetry) {
		began := time.Now()
		session, err := l.logIn(ctx)
		if err == nil {
			if err = l.trade(ctx, session); time.Since(began) > slowestRetry {
				wait = firstRetry
			}
		}
		if ctx.Err() != nil {
			return
		}
		if l.failed(err); refusedWith(err, boe.LoginNotAuthorized, boe.LoginBadSession) {
			wait = refusedRetry
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

func refusedWith(err error, statuses ...boe.LoginStatus) bool {
	refusal, refused := errors.AsType[*client.LoginError](err)
	return refused && slices.Contains(statuses, refusal.Status)
}

// failed logs a cause once, however often it is met in a row.
func (l *Link) failed(err error) {
	l.mu.Lock()
	repeated := l.state.LastError == err.Error()
	l.state.LastError = err.Error()
	l.mu.Unlock()
	if !repeated {
		l.log.Warn("no link to a venue, which is inaccessible until there is", "boe", l.config.BOE, "cause", err)
	}
}

// logIn returns once all that was missed has been passed on.
func (l *Link) logIn(ctx context.Context) (*client.Client, error) {
	session, err := l.dial(ctx, l.take)
	switch {
	case refusedWith(err, boe.LoginSequenceAhead, boe.LoginBadUnit):
		l.startOver()
		return l.dial(ctx, l.take)
	case refusedWith(err, boe.LoginDisabled) && !l.owed(): // it may be only the replay that cannot be had
		return l.dial(ctx, nil)
	}
	return session, err
}

func (l *Link) dial(ctx context.Context, replay func(boe.Message)) (*client.Client, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "tcp", l.config.BOE)
	if err != nil {
		return nil, err
	}
	login := client.Config{Username: l.config.Username, Password: string(l.config.Password), SessionSubID: l.config.SessionSubID, Replay: replay}
	for unit, sequence := range l.received {
		login.Received = append(login.Received, boe.UnitSequence{Unit: unit, Sequence: sequence})
	}
	return client.Login(ctx, conn, login)
}

// startOver is for a venue that has begun a new day, or lost its data. Only its replay now says what it has.
func (l *Link) startOver() {
	clear(l.received)
	clear(l.strays)
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, o := range l.orders {
		o.known = false
	}
}

func (l *Link) owed() bool {
	l.mu.Lock()
	var ids []core.OrderID
	for _, o := range l.orders {
		ids = append(ids, o.ID)
	}
	l.mu.Unlock()
	return slices.ContainsFunc(ids, l.exchange.Out)
}

// trade passes on answers until the session ends, and says why it did.
func (l *Link) trade(ctx context.Context, session *client.Client) error {
	defer context.AfterFunc(ctx, func() {
		time.AfterFunc(logoutTimeout, func() { _ = session.Close() })
		_ = session.Logout() // a failure ends the session as well
	})()
	l.returnUnknown()
	l.open(session)
	for {
		message, err := session.Receive()
		if err != nil {
			l.drop(ctx, session, err)
			return err
		}
		l.take(message)
	}
}

// returnUnknown gives back the children that a whole replay has not named. The venue has never had
// them, has rejected them or has forgotten them, and in no case can they trade from now on.
func (l *Link) returnUnknown() {
	var unknown []core.Child
	l.mu.Lock()
	for name, o := range l.orders {
		if !o.known {
			unknown = append(unknown, o.Child)
			delete(l.orders, name)
		}
	}
	l.state.Unconfirmed += uint64(len(unknown))
	l.mu.Unlock()
	slices.SortFunc(unknown, func(x, y core.Child) int { return cmp.Compare(x.ID, y.ID) })
	for _, child := range unknown {
		l.log.Warn("the venue's replay has no word of a child, which is returned", "child", uint64(child.ID), "cl_ord_id", l.names.of(child.ID).String())
		l.giveBack(child)
	}
}

// open repeats the recalls that are unanswered, cancels strays, and lets new children go.
func (l *Link) open(session *client.Client) {
	for name := range l.strays {
		_ = session.Cancel(name) // Receive reports a broken connection
	}
	_ = session.Flush()
	l.mu.Lock()
	for _, o := range l.orders {
		if o.Recalled {
			l.requests = append(l.requests, request{child: o.Child, recall: true})
		}
	}
	l.session = session
	l.state.Strays += uint64(len(l.strays))
	l.mu.Unlock()
	ring(l.bell)
	l.quotes.flush()
	_ = l.exchange.LinkUp(l.config.Venue) // fails only once the exchange has stopped
	l.mu.Lock()
	l.state.Up, l.state.LastError = true, ""
	l.state.Logins++
	l.mu.Unlock()
	l.log.Info("linked to a venue", "boe", l.config.BOE)
}

// drop closes the connection first, so that nothing more can reach the venue by it.
func (l *Link) drop(ctx context.Context, session *client.Client, cause error) {
	_ = session.Close() // it has failed already
	l.mu.Lock()
	l.session = nil
	l.mu.Unlock()
	if ctx.Err() == nil {
		_ = l.exchange.LinkDown(l.config.Venue)
	}
	if logout, ok := errors.AsType[*client.LogoutError](cause); ok && logout.Reason == boe.LogoutEndOfDay {
		l.startOver()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.state.Up = false
	l.state.Drops++
}
