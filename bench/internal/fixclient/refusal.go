package fixclient

import (
	"fmt"

	"lowlat/internal/orderentry/fix"
)

// Refusal explains a message after which a run cannot go on. It is nil for any other.
func Refusal(m *fix.Message) error {
	switch m.Type {
	case fix.Logout:
		return fmt.Errorf("the exchange sent a Logout: %q", m.Get(fix.Text))
	case fix.Reject, fix.BusinessReject:
		if m.Has(fix.RefTagID) {
			return fmt.Errorf("the exchange rejected message %q for its tag %q: %q", m.Get(fix.RefSeqNum), m.Get(fix.RefTagID), m.Get(fix.Text))
		}
		return fmt.Errorf("the exchange rejected message %q: %q", m.Get(fix.RefSeqNum), m.Get(fix.Text))
	case fix.ResendRequest:
		return fmt.Errorf("the exchange asked for the messages from %q again, and they are not kept", m.Get(fix.BeginSeqNo))
	}
	return nil
}
