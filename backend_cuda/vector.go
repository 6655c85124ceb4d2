package cuda

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// table is device memory with a stretch for each lane, in the space's order.
type table struct {
	b     *Backend
	space backend.Space
	width int
	at    driver.Pointer
	owned arena
}

func (t *table) init(what string, words int64, fill uint32) error {
	return t.b.build(context.Background(), &t.owned, func(s *driver.Session, a *arena) {
		t.at = a.filled(s, what, words, fill)
	})
}

// words is the size of all the lanes' bitmaps.
func (t *table) words() int64 { return int64(t.width) * wordsFor(t.space.Len) }

// laneStart is the place of a lane's first bit or value.
func (t *table) laneStart(lane int) int64 { return 32 * int64(lane) * wordsFor(t.space.Len) }

func (t *table) Close() error { return t.b.context.Release(t.owned.free) }

const unknownCount = -1

// bitmaps is a [backend.Vector].
type bitmaps struct {
	table
	// count is the number of set bits, or unknownCount. A product brings it back.
	count atomic.Int64
}

// NewVector implements [backend.Backend].
func (b *Backend) NewVector(s backend.Space, width int) (backend.Vector, error) {
	v := &bitmaps{table: table{b: b, space: s, width: width}}
	if err := v.init("a vector", v.words(), 0); err != nil {
		return nil, err
	}
	return v, nil
}

// addressOf returns where v's bits are, or zero for nil.
func addressOf(v backend.Vector) driver.Pointer {
	if v == nil {
		return 0
	}
	return v.(*bitmaps).at
}

// addressToWrite is addressOf for a vector that is about to change.
func addressToWrite(v backend.Vector) driver.Pointer {
	if v != nil {
		v.(*bitmaps).count.Store(unknownCount)
	}
	return addressOf(v)
}

func (v *bitmaps) Insert(e backend.Entries) error {
	const piece = 1 << 20 // bounds the list on both sides
	stride := (v.width + 63) / 64
	return v.b.do(func(s *driver.Session) {
		var (
			room   scratch
			places []int64
		)
		for k, i := range e.Indices {
			stored := int64(v.space.Order.New(i))
			for w, lanes := range e.Lanes[k*stride : (k+1)*stride] {
				for ; lanes != 0; lanes &= lanes - 1 {
					places = append(places, v.laneStart(64*w+bits.TrailingZeros64(lanes))+stored)
				}
			}
			if count := int64(len(places)); count >= piece || count > 0 && k == len(e.Indices)-1 {
				args := insertArgs{addressToWrite(v), room.words(s, "a vector's entries", 2*count), uint64(count)}
				driver.Upload(s, args.places, places)
				driver.Launch(s, v.b.insert, count/32+1, &args)
				places = places[:0]
			}
		}
		s.Free(room.at)
	})
}

func (v *bitmaps) Entries(e *backend.Entries) error {
	words := make([]uint32, v.words())
	if err := v.b.do(func(s *driver.Session) { driver.Download(s, words, v.at) }); err != nil {
		return err
	}
	perLane, stride := int(wordsFor(v.space.Len)), (v.width+63)/64
	for w := range perLane {
		var present uint32
		for lane := range v.width {
			present |= words[lane*perLane+w]
		}
		first, size := len(e.Lanes), stride*bits.OnesCount32(present)
		e.Lanes = slices.Grow(e.Lanes, size)[:first+size]
		clear(e.Lanes[first:])
		for rest := present; rest != 0; rest &= rest - 1 {
			e.Indices = append(e.Indices, v.space.Order.Old(uint32(32*w+bits.TrailingZeros32(rest))))
		}
		for lane := range v.width {
			for rest := words[lane*perLane+w]; rest != 0; rest &= rest - 1 {
				rank := bits.OnesCount32(present & (rest&-rest - 1))
				e.Lanes[first+rank*stride+lane/64] |= 1 << (lane % 64)
			}
		}
	}
	return nil
}

func (v *bitmaps) Has(lane int, index uint32) (bool, error) {
	var word uint32
	place := v.laneStart(lane) + int64(v.space.Order.New(index))
	err := v.b.do(func(s *driver.Session) { word = driver.Read[uint32](s, v.at.Plus(place/32*4)) })
	return word>>(place%32)&1 != 0, err
}

func (v *bitmaps) Count() (count int64, err error) {
	err = v.b.do(func(s *driver.Session) {
		if count = v.count.Load(); count != unknownCount {
			return
		}
		s.Fill(v.b.tally, 2, 0)
		driver.Launch(s, v.b.count, v.words()/32+1, &countArgs{v.at, v.b.tally, uint64(v.words())})
		if count = driver.Read[int64](s, v.b.tally); s.OK() {
			v.count.Store(count)
		}
	})
	return count, err
}

func (v *bitmaps) Clear() error {
	return v.b.do(func(s *driver.Session) { s.Fill(addressToWrite(v), v.words(), 0) })
}

// Combine does not wait for its kernel.
func (v *bitmaps) Combine(c backend.Combination) error {
	args := combineArgs{
		write: writeOf(c.Write), first: addressOf(c.A), second: addressOf(c.B), out: addressToWrite(v),
		words: uint64(v.words()), operation: uint32(c.Operator),
	}
	return v.b.do(func(s *driver.Session) { driver.Launch(s, v.b.combine, v.words()/32+1, &args) })
}

func writeOf(w backend.Write) writeArg {
	return writeArg{addressOf(w.Mask), flag(w.Complement), flag(w.Replace), flag(w.Accumulate)}
}
