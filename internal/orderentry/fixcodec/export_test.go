package fixcodec

import (
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
)

// Order gives the last order as it was read from its record.
func (k *Codec) Order() boe.NewOrder {
	m := k.fields.Order
	m.Optional.Side, m.Optional.OrderQty = 0, 0 // a reject copies them there
	return m
}

// TagsRead gives, by MsgType, the tags that are carried to fields.
func TagsRead() map[string][]fix.Tag {
	read := map[string][]fix.Tag{}
	for msgType, p := range map[string]*packing{"D": &orderPacking, "G": &replacePacking, "F": &purgePacking} {
		for field, tag := range tags {
			if p.read.Has(field) {
				read[msgType] = append(read[msgType], tag)
			}
		}
	}
	return read
}
