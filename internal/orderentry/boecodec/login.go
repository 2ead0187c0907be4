package boecodec

import (
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// The replies about orders have consecutive types.
const (
	firstReply = boe.TypeOrderAcknowledgment
	replyTypes = boe.TypeTradeCancelOrCorrect - firstReply + 1
	// purgeReturns is the place after theirs, for the return fields of Purge Rejected.
	purgeReturns = replyTypes
)

// returns are the optional fields that a port has asked for, by type of reply.
type returns [purgeReturns + 1]struct {
	fields boe.Bitfields
	bytes  int // that they add to a reply
}

// A session's Options are, for each type of reply, a count and room for the bitfields.
func option(m *exchange.Member, reply boe.Type) []byte {
	const size = 1 + boe.MaxBitfields
	return m.Options[int(reply)*size:][:size]
}

// Login makes in the Login of an accepted request. Inputs are stored, so the password is left out.
func Login(in *engine.Input, port exchange.Port, request *boe.LoginRequest, profile *exchange.Profile) {
	m := exchange.Member{Name: exchange.Name{Username: request.Username, SessionSubID: request.SessionSubID}, Profile: *profile}
	var scratch [256]byte
	for i := range purgeReturns + 1 {
		t := firstReply + i
		if i == purgeReturns {
			t = boe.TypePurgeRejected
		}
		bitfields, place := request.ReturnBitfields(t), option(&m, i)
		place[0] = byte(copy(place[1:], bitfields.AppendBytes(scratch[:0])))
	}
	in.Encode(&exchange.Request{Action: exchange.Login, Port: port, Member: &m})
}

// Learn reads a port's options, after it has logged in or been restored.
func (k *Codec) Learn(port exchange.Port) {
	var scratch [engine.MaxOutputBytes]byte
	m := &k.reply.cancelled
	m.Bitfields = boe.Bitfields{}
	bare := len(m.Append(scratch[:0]))
	for i := range purgeReturns + 1 {
		place, asked := option(&k.exchange.Session(port).Member, i), &k.returns[port][i]
		m.Bitfields = boe.RawBitfields(place[1:][:min(place[0], boe.MaxBitfields)]...)
		asked.fields, asked.bytes = m.Bitfields, len(m.Append(scratch[:0]))-bare
	}
}
