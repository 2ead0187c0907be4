package server

import (
	"cmp"

	"lowlat/core/market"
	"lowlat/internal/admin/history"
	"lowlat/internal/admin/view"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/unit"
)

// record runs on the matching thread, before its first input. Without HTTP nobody could look, so nothing is kept.
func (s *Server) record(config *Config, u *unit.Unit) (err error) {
	if config.HTTP == "" {
		return nil
	}
	if s.viewed.History, err = history.New(u.Exchange, cmp.Or(config.Recall, history.DefaultRecall)); err != nil {
		return err
	}
	s.viewed.Exchange = u.Exchange
	u.Read(s.viewed.History)
	return nil
}

// stopRecording comes when the matching thread has ended. A node's unit outlives that.
func (s *Server) stopRecording(u *unit.Unit) error {
	if s.viewed.History == nil {
		return nil
	}
	u.Read(nil)
	return s.viewed.History.Close()
}

func (c *Config) latencies() *gateway.Latencies {
	if c.HTTP == "" {
		return nil
	}
	return new(gateway.Latencies)
}

// openView needs the gateway to be served.
func (s *Server) openView(config Config) *view.Exchange {
	v := &s.viewed
	v.Transport, v.Services, v.VenueName = s.boe, s.addresses, s.hub.Name
	v.Venue, v.Without, v.Sandbox, v.Sessions = cmp.Or(config.Core.Venue, market.EDGX), config.Core.Without, config.Members == nil, config.Ports
	if s.feed != nil {
		v.Datagrams = s.feed.Datagrams
	}
	return view.New(*v)
}

func (s *Server) addresses() map[string]string {
	addresses := map[string]string{}
	for _, service := range s.Services() {
		addresses[service.Name] = service.Addr
	}
	return addresses
}
