package replay

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"strconv"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/workload"
)

// The types of line in the benchmark's report, which is sorted by sequence number and then by these.
const (
	lineNew = iota
	lineTrade
	lineCancel
	lineModify
	lineCancelMissed
	lineModifyMissed
	lineTypes
)

var missedLines = [...]int{workload.Cancel: lineCancelMissed, workload.Modify: lineModifyMissed}

// workloadPlayer hashes the benchmark's report as it goes. An acceptance echoes its order; all else is from the core's events.
type workloadPlayer struct {
	*session
	seq     uint64
	pending [lineTypes][]byte // the current message's lines, each after a newline
	digest  hash.Hash
	started bool
}

func playWorkload(s *session, flow *input.File) error {
	player := workloadPlayer{session: s, digest: sha256.New()}
	if err := player.playAll(flow); err != nil {
		return fmt.Errorf("%s: %w", flow.Name, err)
	}
	s.report.ReportSHA256 = hex.EncodeToString(player.digest.Sum(nil))
	return nil
}

func (p *workloadPlayer) playAll(flow io.Reader) error {
	reader, err := workload.NewReader(flow)
	if err != nil {
		return err
	}
	for {
		message, seq, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := p.play(message, seq); err != nil {
			return fmt.Errorf("record %d: %w", reader.Record(), err)
		}
	}
}

func (p *workloadPlayer) play(message workload.Message, seq uint64) error {
	if p.started && seq <= p.seq {
		return fmt.Errorf("sequence number %d does not rise above %d", seq, p.seq)
	}
	p.seq = seq
	p.report.Messages++
	defer p.flush()
	if message.Type == workload.New {
		return p.enter(message, lineNew)
	}
	events, err := p.apply(core.Command{Verb: core.Cancel, ID: core.OrderID(message.ID)})
	switch {
	case err != nil:
		return err
	case events[0].Kind == core.CancelRejected:
		p.report.UnknownOrders++
		p.line(missedLines[message.Type], uint64(events[0].Order))
	case message.Type == workload.Cancel:
		p.note(events)
	default:
		return p.enter(message, lineModify)
	}
	return nil
}

func (p *workloadPlayer) enter(message workload.Message, acceptedLine int) error {
	command := core.Command{
		Verb: core.Enter, ID: core.OrderID(message.ID), Symbol: defaultSymbol,
		Side: message.Side, Qty: message.Qty, Price: message.Price,
	}
	if message.IOC {
		command.TimeInForce = core.IOC
	}
	events, err := p.apply(command)
	if err != nil {
		return err
	}
	p.line(acceptedLine, uint64(command.Side-market.Buy), uint64(events[0].Order), uint64(command.Price/workload.Tick), uint64(command.Qty))
	p.note(events)
	return nil
}

func (p *workloadPlayer) note(events []core.Event) {
	for i := range events {
		event := &events[i]
		side, id, ticks := uint64(event.Side-market.Buy), uint64(event.Order), uint64(event.Price/workload.Tick)
		switch {
		case isMakerFill(event):
			p.line(lineTrade, ticks, uint64(event.Qty), id, uint64(event.Contra))
		case event.Kind == core.Cancelled:
			p.line(lineCancel, side, id, ticks)
		}
	}
}

func (p *workloadPlayer) line(lineType int, fields ...uint64) {
	text := strconv.AppendUint(append(p.pending[lineType], '\n', '0'+byte(lineType), ','), p.seq, 10)
	for _, field := range fields {
		text = strconv.AppendUint(append(text, ','), field, 10)
	}
	p.pending[lineType] = text
}

func (p *workloadPlayer) flush() {
	for lineType, text := range p.pending {
		if len(text) == 0 {
			continue
		}
		p.pending[lineType] = text[:0]
		if !p.started {
			text, p.started = text[1:], true
		}
		p.digest.Write(text)
	}
}
