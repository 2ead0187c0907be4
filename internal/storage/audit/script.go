package audit

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/script"
	"lowlat/internal/storage/store"
)

// transcript writes the core's commands of one day as a script, and plays each line to see that it gives the same fills.
type transcript struct {
	history
	wanted   uint32
	out      *bufio.Writer
	warnings []string
	trial    script.Trial

	standing standing
	pruned   bool // the folder lacks what came before its oldest snapshot
	begun    bool
	astray   bool
	rules    core.Config
	number   uint64       // of the input in hand
	fills    []string     // of the command in hand
	named    market.Venue // the highest that the script has named
	children core.OrderID // how many left before the day
	routed   bool
}

// ExportScript writes a day, or with zero the last that has inputs, as a script for `lowlat run`.
// The warnings, which the script has too, say what it could not express.
func (f *Folder) ExportScript(out io.Writer, day uint32) (warnings []string, err error) {
	t := &transcript{wanted: day, out: bufio.NewWriter(out), pruned: f.snapshots[0].Input != 0, named: market.FirstOtherVenue - 1}
	if day == 0 {
		t.wanted = f.lastDay()
	}
	t.onBase, t.onCommand = t.noteBase, t.noteCommand
	t.onInput = func(number uint64, _ *engine.Input) { t.number = number; t.begin() }
	err = t.play(f, 0, t.wanted)
	return t.warnings, errors.Join(err, t.out.Flush(), t.trial.Close())
}

// lastDay needs the journal, since a crash may have left a day without a snapshot. It leaves damage for the export to report.
func (f *Folder) lastDay() uint32 {
	day := f.snapshots[len(f.snapshots)-1].Day
	var h history
	var last uint32
	h.onInput = func(uint64, *engine.Input) { last = h.day }
	_ = h.play(f, day, 0)
	return cmp.Or(last, max(day-1, f.snapshots[0].Day))
}

func (t *transcript) noteBase(base store.Snapshot) {
	if now := t.state.Config.Core; t.begun && t.day == t.wanted && (now.Without != t.rules.Without || *now.Fees != *t.rules.Fees) {
		t.warn("the amendments or fees were changed before input %d, which a script cannot do", base.Input)
	}
	t.begin()
}

func (t *transcript) begin() {
	if t.begun || t.day != t.wanted {
		return
	}
	t.begun, t.rules = true, t.state.Config.Core
	engine := t.state.Unit.Exchange.Core()
	fmt.Fprintf(t.out, "# Trading day %d. An order is named by its OrderID in base 36.\n", t.day)
	if t.pruned {
		t.warn("the folder's first days are gone, and with them any listings, quotes and routing tables that they left in force")
	}
	if engine.Len() != 0 {
		t.warn("the day starts with %d open orders, which the script lacks", engine.Len())
	}
	t.write(script.FormatVenue(t.rules), "")
	if fees := t.rules.Fees; fees != nil && *fees != core.DefaultFees(t.rules.Venue) {
		t.warn("the server had a fee schedule of its own; a script charges the standard fees")
		t.command(&core.Command{Verb: core.TestFees, Input: core.Input{Remove: fees.TestRemove.FromDollar.PerShare, Add: fees.TestAdd.FromDollar.PerShare}}, "", "")
	}
	for _, c := range t.standing.commands() {
		t.command(&c, "", "from an earlier day")
	}
	if midnight, stands := engine.Midnight(); stands {
		t.command(&core.Command{Verb: core.Sessions, Input: core.Input{On: true, Time: midnight}}, "", "")
	}
	t.command(&core.Command{Verb: core.Clock, Input: core.Input{Time: engine.Now()}}, "", "")
}

func (t *transcript) noteCommand(c *core.Command, events []happening) {
	if t.day < t.wanted {
		t.standing.note(c, events)
	}
	if t.day != t.wanted {
		return
	}
	for i := range events {
		t.fills = appendFill(t.fills, &events[i].Event, events[i].owner.name())
	}
	if i := slices.IndexFunc(events, func(e happening) bool { return e.Kind == core.Routed }); i >= 0 && !t.routed {
		t.routed, t.children = true, events[i].Contra-1
	}
	switch {
	case len(events) == 1 && (events[0].Kind == core.InputRefused || isRejection(&events[0].Event) && c.Verb < core.List):
		fmt.Fprintf(t.out, "# input %d was rejected: %v\n", t.number, events[0].Reason)
	case c.Verb == core.Enter:
		t.command(c, t.subject.name(), explain.Text(t.subject.Member)+" "+explain.Text(t.subject.ClOrdID))
	case c.Verb < core.List:
		t.command(c, t.subject.name(), "")
	default:
		news := *c
		news.ID = t.child(c.ID)
		t.command(&news, "", "")
	}
}

func (p party) name() string { return strings.ToUpper(strconv.FormatUint(p.OrderID, 36)) }

// child counts from the day's first, as the script will. An older child gets a number that none has.
func (t *transcript) child(id core.OrderID) core.OrderID {
	if !t.routed || id <= t.children {
		return id | 1<<62
	}
	return id - t.children
}

// command first names any lower venues, since a script numbers those that are no exchange as it meets them.
func (t *transcript) command(c *core.Command, order, comment string) {
	route := &c.Terms.Route
	highest := max(c.Input.Venue, slices.Max(c.Input.Table[:]), route.PostTo, slices.Max(route.To[:]))
	fills := t.fills
	for t.fills = nil; t.named < min(highest, market.MaxVenue); t.named++ {
		t.write(script.Format(&core.Command{Verb: core.Access, Input: core.Input{Venue: t.named + 1, On: true}}, ""), "")
	}
	t.fills = fills
	t.write(script.Format(c, order), comment)
}

func (t *transcript) write(line, comment string) {
	if comment != "" {
		line += "  # " + comment
	}
	fmt.Fprintln(t.out, line)
	fills := t.fills
	if t.fills = nil; t.astray {
		return
	}
	events, name, err := t.trial.Play(line)
	if err == nil && !slices.Equal(fills, fillsIn(events, name)) {
		err = errors.New("its fills differ, as when an earlier day has drawn random refills")
	}
	if t.astray = err != nil; t.astray {
		t.warn("from input %d on, the script does not reproduce the day: %v", t.number, err)
	}
}

func (t *transcript) warn(format string, values ...any) {
	warning := explain.Printable(fmt.Sprintf(format, values...))
	t.warnings = append(t.warnings, warning)
	fmt.Fprintln(t.out, "# WARNING:", warning)
}

func fillsIn(events []core.Event, name explain.Namer) (fills []string) {
	for i := range events {
		fills = appendFill(fills, &events[i], name(events[i].Order))
	}
	return fills
}

func appendFill(fills []string, e *core.Event, order string) []string {
	if !isFill(e) {
		return fills
	}
	return append(fills, fmt.Sprintln(order, e.Kind, e.Qty, e.Price, e.Flags))
}
