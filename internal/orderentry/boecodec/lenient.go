package boecodec

import (
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fields"
	"lowlat/internal/orderentry/padding"
	"lowlat/wire/boe"
)

// read decodes a message, whose optional fields are f, as real clients send it: with padding, and spaces for what is not set.
func (k *Codec) read(m boe.Message, f *boe.Optional, frame []byte) error {
	if k.exchange.Revision() < exchange.LenientBOE {
		return m.Decode(frame)
	}
	err := padding.Decode(m, frame, k.unpadded[:])
	fields.ClearSpaces(f)
	return err
}
