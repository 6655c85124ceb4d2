package semiring

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/vector"
)

// Batch is a number of bit vectors on a backend, called its lanes. An operation
// treats each lane apart, and shares the work among them.
type Batch struct{ o operand }

// NewBatch returns a batch of width lanes, where lane k holds sources[k] and
// any further lanes are empty. It carries an error as [Space.NewVector] does.
func (s *Space) NewBatch(width int, sources ...uint32) *Batch {
	b := new(Batch)
	b.o.abandon(b.open(s, width, sources))
	return b
}

func (b *Batch) open(s *Space, width int, sources []uint32) error {
	if err := b.o.open(s, width); err != nil {
		return err
	}
	if err := b.o.hold(); err != nil {
		return err
	}
	defer b.o.leave()
	if len(sources) > width {
		return fmt.Errorf("%w: %d sources for %d lanes", ErrSize, len(sources), width)
	}
	if err := errs.CheckIndices("source", sources, s.Len()); err != nil {
		return err
	}
	buffers := takeBuffers()
	defer buffers.release()
	return b.o.impl.Insert(buffers.laneEntries(sources, width, func(k int) int { return k }))
}

func (b *Batch) core() *operand {
	if b == nil {
		return &noOperand
	}
	return &b.o
}

// Width returns the number of lanes.
func (b *Batch) Width() int { return b.core().width }

// Err returns the reason why b cannot be used, or nil.
func (b *Batch) Err() error { return b.core().err() }

// Any reports whether a bit is set in some lane. It treats an error as
// [Vector.Any] does.
func (b *Batch) Any() bool { return b.core().nonEmpty() }

// Count returns the number of set bits in all lanes.
func (b *Batch) Count() (int64, error) { return b.core().count() }

// CountLanes sets each counts[k] to the number of set bits in lane k.
func (b *Batch) CountLanes(counts []int) error { return b.core().countLanes(counts) }

// Has reports whether bit i of a lane is set.
func (b *Batch) Has(lane int, i uint32) (bool, error) { return b.core().has(lane, i) }

// Set sets the given bits of a lane, and keeps the others.
func (b *Batch) Set(lane int, indices ...uint32) error { return b.core().edit(lane, indices, true) }

// Unset clears the given bits of a lane, and keeps the others.
func (b *Batch) Unset(lane int, indices ...uint32) error { return b.core().edit(lane, indices, false) }

// First is [Vector.First] for the indices that are set in some lane.
func (b *Batch) First(from uint32) (uint32, error) { return b.core().first(from) }

// AppendIndices is [Vector.AppendIndices] for the indices that are set in some lane.
func (b *Batch) AppendIndices(dst []uint32) ([]uint32, error) { return b.core().appendIndices(dst) }

// AppendEntries appends to e each index that is set in some lane, with its
// lanes, in any order. It allocates nothing if e has room.
func (b *Batch) AppendEntries(e *Entries) error {
	if e == nil {
		return fmt.Errorf("%w: nil entries", ErrArgument)
	}
	return b.core().appendEntries(e)
}

// SetEntries sets the bits in e, and keeps the others. An index may repeat.
func (b *Batch) SetEntries(e Entries) error {
	o := b.core()
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	if err := checkEntries(e, o.space, o.width); err != nil {
		return err
	}
	return o.impl.Insert(e)
}

// Clear empties each lane.
func (b *Batch) Clear() error { return b.core().clear() }

// Read returns a copy of b as a plain value.
func (b *Batch) Read() (*vector.Batch, error) {
	o := b.core()
	if err := o.hold(); err != nil {
		return nil, err
	}
	defer o.leave()
	dst, err := vector.NewBatch(o.space.Len(), o.width)
	if err != nil {
		return nil, err
	}
	words, stride := dst.BitSet().Words(), laneWords(o.width)
	err = o.withEntries(func(e Entries) {
		for k, i := range e.Indices {
			copy(words[int(i)*stride:], e.Lanes[k*stride:(k+1)*stride])
		}
	})
	if err != nil {
		return nil, err
	}
	return dst, nil
}

// Write makes b a copy of src.
func (b *Batch) Write(src *vector.Batch) error {
	o := b.core()
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	if src == nil {
		return fmt.Errorf("%w: a nil batch to write", ErrArgument)
	}
	if src.Len() != o.space.Len() || src.Width() != o.width {
		return fmt.Errorf("%w: writing %d lanes of %d bits to %d lanes of %d",
			ErrSize, src.Width(), src.Len(), o.width, o.space.Len())
	}
	var e backend.Entries
	words, stride := src.BitSet().Words(), laneWords(o.width)
	for i := range src.Len() {
		if lanes := words[i*stride : (i+1)*stride]; slices.Max(lanes) != 0 {
			e.Indices, e.Lanes = append(e.Indices, uint32(i)), append(e.Lanes, lanes...)
			e.Lanes[len(e.Lanes)-1] &= ^uint64(0) >> (stride*64 - o.width)
		}
	}
	return o.assign(e)
}

// Kernel names the code that ran the last product into b.
func (b *Batch) Kernel() Kernel { return b.core().kernel }

// Close frees b early, as [Vector.Close] does.
func (b *Batch) Close() error { return b.core().close() }
