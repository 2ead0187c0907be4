package exchange

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"

	"lowlat/arena"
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
func (x *index) hashOf(number Port, id *ClOrdID) uint32 {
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
func (s *orders) find(number Port, id *ClOrdID, hash uint32) *Order {
	for i := *s.bucket(hash); i != 0; {
		o := s.at(i)
		if o.hash == hash && o.Port == number && o.ClOrdID.equals(id) {
			return o
		}
		i = o.chain
	}
	return nil
}

func (s *orders) insert(o *Order) {
	for len(s.buckets) < min(s.records.Len()*bucketsPerOrder, len(s.block.Items)) {
		s.split()
	}
	s.push(o)
}

func (s *orders) push(o *Order) {
	bucket := s.bucket(o.hash)
	o.chain, *bucket = *bucket, o.slot
}

func (s *orders) remove(o *Order) {
	link := s.bucket(o.hash)
	for *link != o.slot {
		link = &s.at(*link).chain
	}
	*link = o.chain
}

func (s *orders) rename(o *Order, id *ClOrdID) {
	s.remove(o)
	o.ClOrdID, o.hash = *id, s.hashOf(o.Port, id)
	s.push(o)
}

// split adds one bucket, and shares with it the orders of the bucket that stood in for it.
func (s *orders) split() {
	added := uint32(len(s.buckets))
	s.buckets, s.mask = s.block.Items[:added+1], s.mask|added
	parent := &s.buckets[added&(s.mask>>1)]
	i := *parent
	*parent = 0
	for i != 0 {
		o := s.at(i)
		i = o.chain
		s.push(o)
	}
}
