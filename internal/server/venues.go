package server

import (
	"cmp"
	"fmt"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/host/disk"
	"lowlat/internal/venues/remote"
)

// VenueConfig describes the link to a real venue.
type VenueConfig struct {
	remote.Config
	ListedOnly bool // its quotes in symbols that Setup does not list are left out, since a quote would list them
}

func (s *Server) startVenues(config Config, found recovered) error {
	names, err := s.nameChildren(config, found)
	if err != nil {
		return fmt.Errorf("links to other venues: %w", err)
	}
	for _, venue := range config.Venues {
		link, err := remote.Start(venue.Config, remote.Home{
			Exchange: s.hub, Log: config.Log, Names: names, Lot: roundLots(config.Setup, venue.ListedOnly),
			Children: found.children, Quoted: found.quotedBy(venue.Venue),
		})
		if err != nil {
			return fmt.Errorf("link to %v: %w", venue.Venue, err)
		}
		s.closers = append(s.closers, link.Close)
	}
	s.hub.Adopt()
	return nil
}

// A namesKeeper passes the children's names from one run, or one leader, to the next.
type namesKeeper interface {
	LoadNames() (remote.Names, error)
	StoreNames(remote.Names) error
}

// nameChildren gives this run its ClOrdIDs. A data folder that has never had a link is left alone.
func (s *Server) nameChildren(config Config, found recovered) (names remote.Names, err error) {
	var linked market.VenueSet
	for _, venue := range config.Venues {
		linked = linked.With(venue.Venue, true)
	}
	if config.Data == "" {
		return names.Next(linked, nil), nil
	}
	var kept namesKeeper = remote.NamesFile{Folder: disk.OS(config.Data)}
	if s.node != nil {
		kept = s.node
	}
	if names, err = kept.LoadNames(); err != nil || names.Linked|linked == 0 {
		return names, err
	}
	for venue := range (names.Linked &^ linked).All() {
		if err := s.unlink(venue, found); err != nil {
			return names, err
		}
	}
	names = names.Next(linked, found.children)
	return names, kept.StoreNames(names)
}

// unlink clears what a link that is no longer configured has left behind.
func (s *Server) unlink(venue market.Venue, found recovered) error {
	if err := remote.Withdraw(s.hub, venue, found.quotedBy(venue)); err != nil {
		return err
	}
	return s.hub.LinkUp(venue)
}

func (r *recovered) quotedBy(venue market.Venue) (symbols []market.Symbol) {
	for symbol, venues := range r.quoted {
		if venues.Has(venue) {
			symbols = append(symbols, symbol)
		}
	}
	slices.Sort(symbols)
	return symbols
}

func roundLots(setup []core.Command, listedOnly bool) func(market.Symbol) market.Qty {
	lots := map[market.Symbol]market.Qty{}
	for i := range setup {
		if c := &setup[i]; c.Verb == core.List {
			lots[c.Symbol] = cmp.Or(c.Input.Lot, lots[c.Symbol], market.RoundLot)
		}
	}
	return func(symbol market.Symbol) market.Qty {
		if listedOnly {
			return lots[symbol]
		}
		return cmp.Or(lots[symbol], market.RoundLot)
	}
}
