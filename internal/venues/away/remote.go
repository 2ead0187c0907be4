package away

import "lowlat/core/market"

// A Remote is a Venue in another process. It tells the Hub when its link is down, and cannot be replaced.
type Remote interface {
	Venue
	State() LinkState
}

// LinkState is what the operator sees of the link to a real venue. Its counts are since the server started.
type LinkState struct {
	BOE         string `json:"boe"`
	Up          bool   `json:"up"` // logged in, with every child accounted for
	Logins      uint64 `json:"logins"`
	Drops       uint64 `json:"drops"`
	LastError   string `json:"last_error,omitempty"`
	Rejects     uint64 `json:"rejects"`
	LastReject  string `json:"last_reject,omitempty"`
	Unconfirmed uint64 `json:"unconfirmed"` // children returned because a replay had no word of them
	Strays      uint64 `json:"strays"`      // an earlier run's orders that were found open there, and cancelled

	Feed FeedState `json:"feed"`
}

// FeedState is what the operator sees of a real venue's market data.
type FeedState struct {
	PITCH    string `json:"pitch"`
	State    string `json:"state"` // waiting, synced or stale
	Reason   string `json:"reason,omitempty"`
	Sequence uint32 `json:"sequence"`

	Messages  uint64 `json:"messages"`
	Malformed uint64 `json:"malformed"` // datagrams
	Gaps      uint64 `json:"gaps"`
	Recovered uint64 `json:"gaps_recovered"`
	Spins     uint64 `json:"spins"`
	Restarts  uint64 `json:"restarts"`

	Quoted        int    `json:"symbols_quoted"`
	Quotes        uint64 `json:"quotes"`
	QuotesRefused uint64 `json:"quotes_refused"`
	Withdrawals   uint64 `json:"withdrawals"` // of every quote at once
}

// Remote gives the venues whose links are to other processes.
func (h *Hub) Remote() (set market.VenueSet) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for number := range h.venues {
		_, remote := h.venues[number].link.(Remote)
		set = set.With(market.Venue(number), remote)
	}
	return set
}

func (h *Hub) remote(number market.Venue) (name string, link Remote) {
	h.mu.Lock()
	defer h.mu.Unlock()
	link, _ = h.venues[number].link.(Remote)
	return h.nameOf(number), link
}
