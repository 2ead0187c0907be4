package fixcodec

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
)

// Username is that of every FIX session in the exchange.
var Username = [4]byte([]byte("#FIX"))

// MaxIDBytes bounds a CompID or a SubID.
const MaxIDBytes = 64

// Identity is the member's SenderCompID and SenderSubID, which together name a session.
type Identity struct{ CompID, SubID string }

func (id Identity) String() string { return fmt.Sprintf("%q/%q", id.CompID, id.SubID) }

// IdentityOf reads a FIX session's Options: each ID in turn, padded with NUL.
func IdentityOf(m *exchange.Member) Identity {
	return Identity{strings.TrimRight(string(m.Options[:MaxIDBytes]), "\x00"), strings.TrimRight(string(m.Options[MaxIDBytes:2*MaxIDBytes]), "\x00")}
}

// Login makes in the Login of a session.
func Login(in *engine.Input, port exchange.Port, name exchange.Name, id Identity, profile exchange.Profile) {
	profile.Protocol, profile.WideAccounts, profile.ByOrderID = exchange.FIX, true, true
	m := exchange.Member{Name: name, Profile: profile}
	copy(m.Options[:MaxIDBytes], id.CompID)
	copy(m.Options[MaxIDBytes:2*MaxIDBytes], id.SubID)
	in.Encode(&exchange.Request{Action: exchange.Login, Port: port, Member: &m})
}

var notInName = regexp.MustCompile(`[^0-9A-Z]`)

// FreeName gives a new session its name in the exchange. It keeps as much of the IDs as it can, for those who read the journal.
func (id Identity) FreeName(taken func(exchange.Name) bool) exchange.Name {
	letters := notInName.ReplaceAllString(strings.ToUpper(id.CompID+id.SubID), "")
	for n, count := int64(2), ""; ; n, count = n+1, strings.ToUpper(strconv.FormatInt(n, 36)) {
		name := exchange.Name{Username: Username}
		size := copy(name.SessionSubID[:], letters[:min(len(letters), len(name.SessionSubID)-len(count))]+count)
		if size != 0 && !taken(name) {
			return name
		}
	}
}
