package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"time"

	"lowlat/internal/admin"
	"lowlat/internal/marketdata/pitchcodec"
	"lowlat/internal/storage/cluster"
	"lowlat/internal/venues/remote"
)

// leading is a node for one Term. Its Server starts as a single one does after a crash.
type leading struct {
	*node
	term *cluster.Term
}

// run returns nil if the node has been deposed, and is fit to follow.
func (l *leading) run(ctx context.Context) error {
	s := &Server{node: l}
	err := l.serve(ctx, s)
	if !l.term.Over() || s.boe == nil {
		err = errors.Join(err, s.Close())
		l.term.Return(false) // news of the market may have come after the gateway's last turn
		return cmp.Or(err, ctx.Err())
	}
	l.config.Log.Warn("this node no longer leads, and ends its sessions")
	patient, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	err = s.matching.Look(patient, func() {}) // after which every output is in the ring, for the gateway's last turn
	err = errors.Join(err, s.Close())
	l.term.Return(err == nil)
	return err
}

func (l *leading) serve(ctx context.Context, s *Server) error {
	if err := s.start(l.config); err != nil {
		return err
	}
	stop, err := l.duties.Lead(s)
	if err != nil {
		return err
	}
	defer stop()
	l.config.Log.Info("this node leads", "term", l.cluster.Status().Term)
	select {
	case <-ctx.Done():
	case <-l.term.Ended():
	case <-s.Done():
		return errors.New("BOE is no longer served")
	}
	return nil
}

func (l *leading) state(recall pitchcodec.Publisher) *state {
	if recall != nil {
		l.term.Recall(recall)
	}
	return &state{l.term, l.term.Unit, l.term.Streams, func() error { return nil }}
}

// serveHTTP has the node's listener serve the whole API, until the result is called.
func (l *leading) serveHTTP(served admin.Exchange) (undo func() error) {
	served.Cluster = l.cluster
	l.http.Switch(served)
	return func() error {
		l.http.Switch(admin.Exchange{Cluster: l.cluster})
		return nil
	}
}

// LoadNames gives the last leader's.
func (l *leading) LoadNames() (names remote.Names, err error) {
	if l.term.Note != nil {
		err = json.Unmarshal(l.term.Note, &names)
	}
	return names, err
}

// StoreNames leaves them for the next.
func (l *leading) StoreNames(names remote.Names) error {
	text, err := json.Marshal(names)
	if err != nil {
		return err
	}
	return l.term.Leave(text)
}
