package fix

import (
	"cmp"
	"errors"

	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// logIn goes through the day's BOE replay. What the ledger has already only rebuilds the
// translator, and the rest is reported. A reconnection and a restart are so the same.
func (l *link) logIn() error {
	login := l.session.login()
	login.Replay = func(m boe.Message) {
		if l.err == nil {
			l.err = l.replay(m)
		}
	}
	session, err := client.Login(l.visit.server.stopping, l.conn, login)
	if err != nil {
		return cmp.Or(l.err, err)
	}
	if l.err == nil {
		l.err = l.finishReplay()
	}
	if l.err != nil {
		return errors.Join(l.err, session.Close())
	}
	l.client = session
	return nil
}

// openLedger must wait for the login's answer, which tells the day.
func (l *link) openLedger() (err error) {
	if l.ledger != nil {
		return nil
	}
	if l.ledger, err = l.visit.server.sessions.ledgerOf(l.session, l.conn.Day()); err != nil {
		l.visit.server.config.Log.Error("a FIX session's messages cannot be read", "cause", err)
		return errors.New("the session's stored messages cannot be read: the exchange's log has the cause")
	}
	l.visit.store.ledger, l.reported = l.ledger, l.ledger.position().reported
	return nil
}

func (l *link) replay(m boe.Message) error {
	if err := l.openLedger(); err != nil {
		return err
	}
	if sequenceOf(m) <= l.reported {
		l.translate(m)
		return nil
	}
	if l.recall(); l.visit.logon.reset {
		l.handOver() // the member will ask for no resend, so what it missed follows the Logon
	}
	return l.report(m)
}

// recall makes the request that was in hand when the last visit ended the one in hand again.
func (l *link) recall() {
	if l.recalled {
		return
	}
	l.recalled = true
	frame, settled := l.ledger.inHand()
	if frame == nil || settled {
		return
	}
	if m, err := parse(frame); err == nil {
		if request, _, _ := l.translator.Request(m); request != nil {
			l.request.Store(&request)
		}
	}
}

// finishReplay counts that request if it has an answer. Otherwise the member will be asked for it again.
func (l *link) finishReplay() (err error) {
	if err = l.openLedger(); err != nil {
		return err
	}
	request := l.request.Swap(nil)
	switch frame, settled := l.ledger.inHand(); {
	case settled:
		err = l.ledger.expect(l.ledger.position().nextIn + 1)
	case request != nil && frame != nil:
		l.translator.Refuse(*request, "") // so that it is not waited for
	}
	if err == nil {
		l.handOver()
	}
	return err
}

func (l *link) handOver() {
	if !l.handedOver {
		l.handedOver = true
		l.ready <- nil
	}
}
