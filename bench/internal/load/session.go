package load

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"lowlat/wire/boe"
	"lowlat/wire/boe3"
	"lowlat/wire/client"
)

// session is a client and the link under it.
type session struct {
	conversation
	received  func() []boe.UnitSequence // nil over FIX, which has neither units nor failover here
	link      *link
	subID     string
	clustered bool          // there are other nodes to turn to
	replay    []boe.Message // from a new leader, and not yet counted
}

// openAll takes the lowest free sessions, so that runs one after another share them on the server.
func (c Config) openAll(ctx context.Context, at target) (sessions []session, err error) {
	for n := 0; len(sessions) < c.Connections; n++ {
		subID := fmt.Sprintf("L%03d", n+1)
		if c.Session != "" {
			subID = c.subIDs()[n]
		}
		s, err := c.login(ctx, at.addr, subID)
		if err == nil {
			sessions, err = append(sessions, s), at.checkUnit(s)
		}
		spare := c.Session == "" && maxSessions-n > c.Connections-len(sessions)
		if err != nil && (!spare || !inUse(err)) {
			for _, s := range sessions {
				s.close()
			}
			return nil, c.about(subID, err)
		}
	}
	return sessions, nil
}

// about names the session of an error, if there are several.
func (c Config) about(subID string, err error) error {
	if err == nil || c.Connections == 1 {
		return err
	}
	return fmt.Errorf("session %s: %w", subID, err)
}

func inUse(err error) bool {
	refusal, refused := errors.AsType[*client.LoginError](err)
	return refused && refusal.Status == boe.LoginInUse
}

// login asks for no replay.
func (c Config) login(ctx context.Context, addrs, subID string) (session, error) {
	return c.seek(ctx, addrs, func(ctx context.Context, addr string) (session, error) {
		return c.open(ctx, addr, isCluster(addrs), client.Config{SessionSubID: subID})
	})
}

// loginAgain gives a session that holds the messages after those received.
func (c Config) loginAgain(ctx context.Context, addrs, subID string, received []boe.UnitSequence) (session, error) {
	decode := boe.Decode
	if c.Protocol == BOE3 {
		decode = boe3.Decode
	}
	return c.seek(ctx, addrs, func(ctx context.Context, addr string) (session, error) {
		var replay []boe.Message
		s, err := c.open(ctx, addr, true, client.Config{SessionSubID: subID, Received: received, Replay: func(message boe.Message) {
			kept, _ := decode(message.Append(nil)) // it has been decoded once
			replay = append(replay, kept)
		}})
		if s.replay = replay; inUse(err) {
			err = errors.New(err.Error()) // not final: the node may have yet to see the old connection end
		}
		return s, err
	})
}

func isCluster(addrs string) bool {
	return strings.Contains(addrs, ",") && !strings.HasPrefix(addrs, sharedMemory)
}

// seek opens a session at a lone address, or with the leader among several.
func (c Config) seek(ctx context.Context, addrs string, open func(context.Context, string) (session, error)) (session, error) {
	if !isCluster(addrs) {
		return open(ctx, addrs)
	}
	ctx, cancel := context.WithTimeout(ctx, c.Timeout)
	defer cancel()
	return client.Seek(ctx, addrs, open)
}

func (c Config) open(ctx context.Context, addr string, clustered bool, login client.Config) (session, error) {
	link, err := dialLink(ctx, addr, c.Timeout)
	if err != nil {
		return session{}, err
	}
	if clustered {
		link.timeout = min(c.Timeout, leaderPatience)
	}
	s := session{link: link, subID: login.SessionSubID, clustered: clustered}
	if c.Protocol == FIX {
		s.conversation, err = c.logOn(ctx, link, s.subID)
	} else {
		var member *client.Client
		login.Username, login.Password, login.BOE3 = c.Username, c.Password, c.Protocol == BOE3
		member, err = client.Login(ctx, link, login)
		s.conversation, s.received = boeConversation{member}, member.Received
	}
	if err != nil {
		link.release()
		return session{}, err
	}
	link.readBy = noWait
	return s, nil
}

// Close frees the link too. Call it once.
func (s session) Close() error {
	defer s.link.release()
	return s.conversation.Close()
}

func (s session) close() { _ = s.Close() } // it fails only if the exchange has closed first
