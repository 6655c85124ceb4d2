package vector_test

import (
	"errors"
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/vector"
)

func Example() {
	v, err := vector.New(100, 3, 64)
	if err != nil {
		log.Fatal(err)
	}
	v.BitSet().Set(99) // the same memory
	fmt.Println(v.Count(), slices.Collect(v.All()))
	// Output: 3 [3 64 99]
}

func TestVectorSharesABitSet(t *testing.T) {
	for _, n := range []uint{1, 63, 64, 65, 513} {
		b := bitset.New(n)
		v, err := vector.FromBitSet(b)
		if err != nil {
			t.Fatal(err)
		}
		last, before := uint32(n-1), v.Clone()
		if err := v.Set(last, true); err != nil || !b.Test(n-1) || v.Equal(before) {
			t.Errorf("length %d: the last bit did not reach the bit set alone: %v", n, err)
		}
		b.Set(n) // grows, within the shared word if there is room
		want, _ := vector.New(int(n), last)
		if got := slices.Collect(v.All()); v.Count() != 1 || len(got) != 1 || v.Has(last+1) || !v.Equal(want) || v.String() != want.String() {
			t.Errorf("length %d: a bit beyond the end shows: %v", n, v)
		}
	}
}

func TestBatchKeepsLanesApart(t *testing.T) {
	for _, width := range []int{2, 64, 65} {
		b, err := vector.NewBatch(3, width)
		if err = errors.Join(err, b.Set(0, 2, true), b.Set(width-1, 1, true), b.Set(1, 0, true), b.Set(1, 0, false)); err != nil {
			t.Fatal(err)
		}
		before := b.Clone()
		if width%64 != 0 {
			b.BitSet().Set(uint(width)) // between the width and the stride
		}
		var got []int
		for lane, i := range b.All() {
			got = append(got, lane, int(i))
		}
		if !slices.Equal(got, []int{width - 1, 1, 0, 2}) || b.Count() != 2 || !b.Equal(before) {
			t.Errorf("width %d: got %v", width, got)
		}
		shared, err := vector.BatchFromBitSet(b.BitSet(), 3, width)
		if err = errors.Join(err, shared.Set(0, 0, true)); err != nil {
			t.Fatal(err)
		}
		if lane, err := b.Lane(0); err != nil || lane.String() != "{0,2}" {
			t.Errorf("width %d: lane 0 is %v: %v", width, lane, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	fault := func(_ any, err error) error { return err }
	b, _ := vector.NewBatch(3, 2)
	for name, c := range map[string]struct{ got, want error }{
		"negative length": {fault(vector.New(-1)), vector.ErrSize},
		"index":           {fault(vector.New(3, 3)), vector.ErrIndex},
		"no lanes":        {fault(vector.NewBatch(3, 0)), vector.ErrSize},
		"huge batch":      {fault(vector.NewBatch(vector.MaxLen, vector.MaxLen)), vector.ErrMemory},
		"short bit set":   {fault(vector.BatchFromBitSet(bitset.New(64), 3, 2)), vector.ErrSize},
		"lane":            {b.Set(2, 0, true), vector.ErrIndex},
		"index in a lane": {b.Set(0, 3, true), vector.ErrIndex},
		"lane to read":    {fault(b.Lane(-1)), vector.ErrIndex},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
