package fix

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/quickfixgo/quickfix"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fix/translate"
	"lowlat/internal/orderentry/gateway"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// A link is a visit's BOE session. It has one request with the exchange at a time, so a member's
// messages are answered in order, and a crash leaves at most one in doubt.
type link struct {
	visit      *visit
	session    *session
	conn       *gateway.Inside
	translator *translate.Translator
	dropCopy   bool

	client  *client.Client // once loggedIn; nil if that failed
	request atomic.Pointer[boe.Message]
	used    atomic.Bool // the member has sent an application message
	end     func()      // logs out, and returns when the last report has been made

	ready    chan error // quickfix may have the ledger
	loggedIn chan struct{}
	settled  chan struct{} // the request in hand has been dealt with
	done     chan struct{}

	// The rest is the receiving goroutine's.
	ledger     *ledger
	reported   uint32 // by earlier visits
	recalled   bool
	handedOver bool
	err        error
}

func newLink(v *visit, member *session, profile exchange.Profile) (*link, error) {
	profile.WideAccounts = true
	config := &v.server.config
	conn, err := config.Connect(profile)
	l := &link{
		visit: v, session: member, conn: conn, dropCopy: profile.DropCopy,
		translator: translate.New(translate.Options{Lenient: config.Sandbox != nil}),
		ready:      make(chan error, 1), loggedIn: make(chan struct{}), settled: make(chan struct{}, 1), done: make(chan struct{}),
	}
	l.end = sync.OnceFunc(func() {
		if <-l.loggedIn; l.client != nil {
			_ = l.client.Logout() // it fails only if the session is over
		}
		<-l.done
	})
	return l, err
}

// returnFields is what the translator asks for, in the form that the BOE client takes.
var returnFields = sync.OnceValue(func() map[boe.Type][]boe.Field {
	var login boe.LoginRequest
	translate.ReturnFields(&login)
	wanted := map[boe.Type][]boe.Field{}
	for _, group := range login.ParamGroups {
		t, bits := group.MessageType, group.Bitfields.AppendBytes(nil)
		wanted[t] = slices.DeleteFunc(slices.Clone(boe.FieldsOf(t)), func(f boe.Field) bool {
			one := boe.MustSelect(t, f)
			bit := one.AppendBytes(nil)
			last := len(bit) - 1
			return last >= len(bits) || bits[last]&bit[last] == 0
		})
	}
	return wanted
})

func (s *session) login() client.Config {
	return client.Config{Username: username, SessionSubID: s.subID, Return: returnFields()}
}

// introduce logs a session in and out.
func introduce(config *Config, member *session, profile exchange.Profile) error {
	conn, err := config.Connect(profile)
	if err != nil {
		return err
	}
	session, err := client.Login(context.Background(), conn, member.login())
	if err != nil {
		return err
	}
	return session.Close()
}

// start returns when the ledger says all that the member's Logon is to be judged by.
func (l *link) start() error {
	go func() {
		defer close(l.done)
		err := l.logIn()
		if close(l.loggedIn); err == nil {
			err = l.receive()
		}
		if !l.handedOver {
			l.ready <- err
		} else if !errors.Is(err, io.EOF) {
			l.visit.logOut(logoutText(err))
		}
	}()
	return <-l.ready
}

func logoutText(err error) string {
	if logout, ok := errors.AsType[*client.LogoutError](err); ok {
		return logout.Text
	}
	return err.Error()
}

// receive drops the BOE session at its first fault, so that no report is stored ahead of an earlier one.
func (l *link) receive() error {
	defer l.client.Close() //nolint:errcheck // nothing is left to write
	for l.err == nil {
		m, err := l.client.Receive()
		if _, settled := m.(*boe.ReplayComplete); settled {
			l.settled <- struct{}{}
		} else if l.err = err; err == nil {
			l.err = l.report(m)
		}
	}
	return l.err
}

func (l *link) translate(m boe.Message) *quickfix.Message {
	if fill, isFill := m.(*boe.OrderExecution); isFill && l.dropCopy {
		orderID := fill.Optional.SecondaryOrderID
		fill.Optional.SecondaryOrderID = 0
		return l.translator.DropCopy(fill, orderID)
	}
	return l.translator.Reply(m)
}

func (l *link) report(m boe.Message) error {
	if l.handedOver {
		<-l.visit.decided
	}
	from := origin{sequence: sequenceOf(m)}
	if request := l.request.Load(); request != nil {
		from.answers = from.sequence == 0 || answers(m, *request)
	}
	if message := l.translate(m); message != nil {
		return l.visit.report(message, from)
	}
	return nil
}

// sequenceOf gives 0 for a message that BOE does not replay.
func sequenceOf(m boe.Message) uint32 {
	switch m := m.(type) {
	case *boe.OrderAcknowledgment:
		return m.SequenceNumber
	case *boe.OrderModified:
		return m.SequenceNumber
	case *boe.OrderRestated:
		return m.SequenceNumber
	case *boe.OrderCancelled:
		return m.SequenceNumber
	case *boe.OrderExecution:
		return m.SequenceNumber
	case *boe.TradeCancelOrCorrect:
		return m.SequenceNumber
	}
	return 0
}

// answers reports whether a sequenced message shows that a request has been carried out.
func answers(reply, request boe.Message) bool {
	switch request := request.(type) {
	case *boe.NewOrder:
		m, ok := reply.(*boe.OrderAcknowledgment)
		return ok && m.ClOrdID == request.ClOrdID
	case *boe.ModifyOrder:
		m, ok := reply.(*boe.OrderModified)
		return ok && m.ClOrdID == request.ClOrdID
	case *boe.CancelOrder:
		m, ok := reply.(*boe.OrderCancelled)
		return ok && m.ClOrdID == request.OrigClOrdID
	}
	return false
}

// submit takes an application message on quickfix's goroutine, which counts it on return.
func (l *link) submit(m *quickfix.Message) quickfix.MessageRejectError {
	l.used.Store(true)
	<-l.loggedIn
	request, answer, reject := l.translator.Request(m)
	counts := true
	switch {
	case answer != nil:
		counts = l.visit.report(answer, origin{}) == nil
	case request != nil:
		counts = l.visit.stored(l.ledger.addRequest(m.Bytes())) == nil && l.forward(request)
	}
	l.visit.store.unanswered = !counts
	return reject
}

// forward reports whether the request has been journalled or answered.
func (l *link) forward(request boe.Message) bool {
	l.request.Store(&request)
	defer l.request.Store(nil)
	if l.client == nil || l.client.Send(request) != nil {
		return l.visit.report(l.translator.Refuse(request, "the session is ending"), origin{answers: true}) == nil
	}
	_ = l.client.Flush() // a failure ends the receiving too
	select {
	case <-l.settled:
		return true
	case <-l.done:
		_, settled := l.ledger.inHand()
		return settled
	}
}
