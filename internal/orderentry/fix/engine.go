package fix

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strconv"
	"sync"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
)

const portTries = 5

var errNoTicket = errors.New("the connection is not one of this process's")

// An engine is quickfix's acceptor. That takes connections only from a listener of its own, on
// which it bounds nothing, so it listens on a private loopback port and visits relay to it.
//
// A visit's Logon carries a random ticket as TargetLocationID. The ticket lets it in, leads each
// callback to it, and keeps its SessionID apart in the registry that quickfix has for the whole process.
type engine struct {
	acceptor *quickfix.Acceptor
	addr     *net.TCPAddr
	log      *slog.Logger

	mutex  sync.RWMutex
	visits map[string]*visit // by ticket
}

// startEngine tries again because quickfix cannot say which port it got, and one found free may be taken.
func startEngine(log *slog.Logger) (e *engine, err error) {
	e = &engine{log: log, visits: map[string]*visit{}}
	for range portTries {
		if err = e.start(); err == nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("start quickfix: %w", err)
}

func (e *engine) start() error {
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	e.addr = probe.Addr().(*net.TCPAddr)
	if err := probe.Close(); err != nil {
		return err
	}
	settings := quickfix.NewSettings()
	settings.GlobalSettings().Set(config.SocketAcceptHost, e.addr.IP.String())
	settings.GlobalSettings().Set(config.SocketAcceptPort, strconv.Itoa(e.addr.Port))
	settings.GlobalSettings().Set(config.DynamicSessions, "Y")
	unused := quickfix.NewSessionSettings() // it listens only if it has a session
	unused.Set(config.BeginString, quickfix.BeginStringFIX42)
	unused.Set(config.SenderCompID, rand.Text())
	unused.Set(config.TargetCompID, "NOBODY")
	id, err := settings.AddSession(unused)
	if err != nil {
		return err
	}
	if e.acceptor, err = quickfix.NewAcceptor(e, e, settings, logs{e}); err != nil {
		return err
	}
	e.acceptor.SetConnectionValidator(e)
	if err := e.acceptor.Start(); err != nil {
		return errors.Join(err, quickfix.UnregisterSession(id))
	}
	return nil
}

func (e *engine) stop() { e.acceptor.Stop() }

func (e *engine) enrol(v *visit) (ticket string) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	ticket = rand.Text()
	e.visits[ticket] = v
	return ticket
}

func (e *engine) forget(ticket string) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	delete(e.visits, ticket)
}

func (e *engine) visit(id quickfix.SessionID) *visit {
	e.mutex.RLock()
	defer e.mutex.RUnlock()
	return e.visits[id.SenderLocationID]
}

// Validate implements quickfix.ConnectionValidator.
func (e *engine) Validate(_ net.Conn, id quickfix.SessionID) error {
	if e.visit(id) == nil {
		return errNoTicket
	}
	return nil
}

// Create implements quickfix.MessageStoreFactory.
func (e *engine) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	if v := e.visit(id); v != nil {
		return &v.store, nil
	}
	return quickfix.NewMemoryStoreFactory().Create(id)
}

// OnCreate and the rest implement quickfix.Application. A visit stays enrolled until quickfix has hung up on it.
func (*engine) OnCreate(quickfix.SessionID)      {}
func (e *engine) OnLogon(id quickfix.SessionID)  { e.visit(id).loggedOn() }
func (e *engine) OnLogout(id quickfix.SessionID) { e.visit(id).loggedOut() }

func (e *engine) ToAdmin(m *quickfix.Message, id quickfix.SessionID) { _ = e.ToApp(m, id) }

func (e *engine) ToApp(m *quickfix.Message, id quickfix.SessionID) error {
	m.Header.Remove(tagSenderLocationID)
	e.visit(id).store.foresee(m)
	return nil
}

func (e *engine) FromAdmin(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	fault := cmp.Or(checkValues(m), checkAdmin(m))
	if fault == nil && m.IsMsgTypeOf(typeLogout) {
		e.visit(id).link.end() // first, so that the cancels come before the Logout's answer
	}
	return fault
}

func (e *engine) FromApp(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	if fault := cmp.Or(checkValues(m), checkType(m)); fault != nil {
		return fault
	}
	return e.visit(id).link.submit(m)
}

// logs is a quickfix.LogFactory.
type logs struct{ engine *engine }

func (l logs) Create() (quickfix.Log, error) { return eventLog{log: l.engine.log}, nil }

func (l logs) CreateSessionLog(id quickfix.SessionID) (quickfix.Log, error) {
	return eventLog{l.engine.log.With("session", id.TargetCompID), l.engine.visit(id)}, nil
}

// An eventLog is also the only place where quickfix shows each message in and out.
type eventLog struct {
	log   *slog.Logger
	visit *visit
}

func (l eventLog) OnIncoming(frame []byte) { l.visit.taken(frame) }
func (l eventLog) OnOutgoing(frame []byte) { l.visit.outlet.promise(len(frame)) }
func (l eventLog) OnEvent(text string)     { l.log.Debug("quickfix", "event", text) }

func (l eventLog) OnEventf(format string, args ...any) { l.OnEvent(fmt.Sprintf(format, args...)) }

func addressOf(addr net.Addr) netip.Addr {
	return addr.(*net.TCPAddr).AddrPort().Addr().Unmap().WithZone("")
}
