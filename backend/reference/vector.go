package reference

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// bitTable keeps bit i of a lane at i*width+lane.
type bitTable struct {
	width int
	bits  []bool
}

func (t *bitTable) stride() int { return (t.width + 63) / 64 }

func (t *bitTable) Insert(e backend.Entries) error {
	for k, i := range e.Indices {
		for lane := range t.width {
			if e.Lanes[k*t.stride()+lane/64]>>(lane%64)&1 != 0 {
				t.bits[int(i)*t.width+lane] = true
			}
		}
	}
	return nil
}

func (t *bitTable) Entries(e *backend.Entries) error {
	for i := range len(t.bits) / t.width {
		lanes := t.bits[i*t.width : (i+1)*t.width]
		if !slices.Contains(lanes, true) {
			continue
		}
		words := make([]uint64, t.stride())
		for lane, set := range lanes {
			if set {
				words[lane/64] |= 1 << (lane % 64)
			}
		}
		e.Indices, e.Lanes = append(e.Indices, uint32(i)), append(e.Lanes, words...)
	}
	return nil
}

func (t *bitTable) Has(lane int, i uint32) (bool, error) { return t.bits[int(i)*t.width+lane], nil }

func (t *bitTable) Count() (count int64, _ error) {
	for _, set := range t.bits {
		if set {
			count++
		}
	}
	return count, nil
}

func (t *bitTable) Clear() error {
	clear(t.bits)
	return nil
}

func (t *bitTable) Combine(c backend.Combination) error {
	first, second := c.A.(*bitTable), c.B.(*bitTable)
	for at, old := range t.bits {
		var result bool
		switch a, b := first.bits[at], second.bits[at]; c.Operator {
		case backend.Or:
			result = a || b
		case backend.And:
			result = a && b
		case backend.AndNot:
			result = a && !b
		case backend.Xor:
			result = a != b
		}
		t.bits[at] = written(c.Write, allows(c.Write, at), old, result, old || result)
	}
	return nil
}

func (*bitTable) Close() error { return nil }
