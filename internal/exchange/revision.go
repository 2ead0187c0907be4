package exchange

import "fmt"

// Revision numbers the rules that a log was written under. A log is always replayed under its own,
// so a correction never changes what has already happened.
type Revision uint8

// Each revision, with the old behaviour that it ended. This is the whole list: search for a name to find its one use.
const (
	// First is that of every log and snapshot that names none.
	First Revision = iota + 1
	// stopsWaitForAnswers: before it, elected stops and Aggressive orders acted at once, even with
	// children on their way to a scripted venue, so that two could route to one quote.
	stopsWaitForAnswers

	// LenientBOE: before it, a space in an optional one-character field of BOE2 was a value,
	// and zero bytes after a message's last field ended the session.
	LenientBOE = stopsWaitForAnswers

	Latest = stopsWaitForAnswers
)

// Revision is the one in force.
func (x *Exchange) Revision() Revision { return x.revision }

// Follow puts a revision in force for the requests to come.
func (x *Exchange) Follow(revision Revision) error {
	if revision < First || revision > Latest {
		return fmt.Errorf("it was written under revision %d of the rules, and this lowlat knows only %d to %d", revision, First, Latest)
	}
	x.revision = revision
	return nil
}
