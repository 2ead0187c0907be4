package desk

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"

	"lowlat/arena"
	"lowlat/wire/boe"
)

// index finds open orders by port and ClOrdID. It is a linear hash table chained through the
// records: it spans only as much memory as the open orders need, so it stays in cache, and
// it grows by splitting a few buckets at a time, so no order waits for a rehash.
type index struct {
	buckets []arena.Index // the part of block that is in use
	mask    uint32        // covers len(buckets), rounded up to a power of two
	block   *arena.Block[arena.Index]
	keys    [3]uint64 // secret, so that no member can choose IDs that collide
}

const (
	firstBuckets    = 1 << 13
	bucketsPerOrder = 4
)

func (x *index) allocate(capacity int) (err error) {
	if x.block, err = arena.NewBlock[arena.Index](2 << bits.Len(uint(capacity-1))); err != nil {
		return err
	}
	x.buckets = x.block.Items[:min(firstBuckets, len(x.block.Items))]
	x.mask = uint32(len(x.buckets) - 1)
	for i := range x.keys {
		x.keys[i] = rand.Uint64() | 1<<63 // the runtime's ChaCha8, seeded by the system
	}
	return nil
}

// hashOf folds two wide products. The keys are not ASCII, so no valid ID zeroes a factor.
func (x *index) hashOf(number Port, id *boe.ClOrdID) uint32 {
	le := binary.LittleEndian
	high, low := bits.Mul64(le.Uint64(id[0:])^x.keys[0], le.Uint64(id[8:])^x.keys[1])
	high, low = bits.Mul64(high^low, uint64(le.Uint32(id[16:]))^uint64(number)<<32^x.keys[2])
	return uint32(high ^ low)
}

func (x *index) bucket(hash uint32) *arena.Index {
	b := hash & x.mask
	notSplitYet := uint32(int32(len(x.buckets)-1)-int32(b)) >> 31 // a branch here would be a coin toss
	return &x.buckets[b&(x.mask>>notSplitYet)]
}

// find returns nil if the port has no open order with this ID.
func (s *orders) find(number Port, id *boe.ClOrdID, hash uint32) *order {
	for i := *s.bucket(hash); i != 0; {
		o := s.at(i)
		if o.hash == hash && o.port == number && o.clOrdID == *id {
			return o
		}
		i = o.chain
	}
	return nil
}

func (s *orders) insert(o *order) {
	for len(s.buckets) < min(s.records.Len()*bucketsPerOrder, len(s.block.Items)) {
		s.split()
	}
	s.push(o)
}

func (s *orders) push(o *order) {
	bucket := s.bucket(o.hash)
	o.chain, *bucket = *bucket, o.slot
}

func (s *orders) remove(o *order) {
	link := s.bucket(o.hash)
	for *link != o.slot {
		link = &s.at(*link).chain
	}
	*link = o.chain
}

func (s *orders) rename(o *order, id *boe.ClOrdID) {
	s.remove(o)
	o.clOrdID, o.hash = *id, s.hashOf(o.port, id)
	s.push(o)
}

// split adds one bucket, and shares with it the orders of the bucket that stood in for it.
func (s *orders) split() {
	added := uint32(len(s.buckets))
	s.buckets, s.mask = s.block.Items[:added+1], s.mask|added
	parent := &s.buckets[added&(s.mask>>1)]
	i := *parent
	for *parent = 0; i != 0; {
		o := s.at(i)
		i = o.chain
		s.push(o)
	}
}
