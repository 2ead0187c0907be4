package server

import (
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/marketdata/feed"
	"lowlat/internal/unit"
)

// openFeed comes before the matching thread starts, and so is closed after it has stopped.
func (s *Server) openFeed(config *Config) (err error) {
	if !config.Feed.On() {
		return nil
	}
	config.Feed.Unit, config.Feed.Log = config.Unit, config.Log
	if s.feed, err = feed.Open(config.Feed); err != nil {
		return err
	}
	s.closers = append(s.closers, s.feed.Close)
	config.Store.Recall = s.feed.Recall
	for _, service := range []Service{{"PITCH", s.feed.Addr()}, {"PITCH-shm", config.Feed.SHM}, {"GRP", s.feed.GRPAddr()}, {"spin", s.feed.SpinAddr()}} {
		if service.Addr != "" {
			s.announce(service.Name, service.Addr)
		}
	}
	return nil
}

// joinFeed runs on the matching thread, before its first input.
func (s *Server) joinFeed(u *unit.Unit, journal engine.State) {
	if s.feed == nil {
		return
	}
	s.feed.Start(u.Feed.Next(), u.Feed.Image(u.Exchange))
	u.Feed.Publish = func(sequence uint32, message []byte) {
		if s.feed.Full() {
			journal.Commit()
			s.feed.Send(false)
		}
		s.feed.Add(sequence, message)
	}
}

// startFeed has the feed open now, and not at the first order.
func (s *Server) startFeed(matching *engine.Engine) error {
	if s.feed == nil {
		return nil
	}
	return matching.Submit(&exchange.Request{Action: exchange.Tick}, nil)
}
