package backendtest

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// table is the model of a vector or batch, laid out as a vector.Batch.
type table struct {
	n, width int
	words    []uint64
}

func newTable(n, width int) table { return table{n, width, make([]uint64, n*((width+63)/64))} }

func fullTable(n, width int) table {
	b := newTable(n, width)
	for k := range b.words {
		b.words[k] = b.lanes(k)
	}
	return b
}

// all yields the index and the lane of each bit.
func (b table) all(yield func(i uint32, lane int) bool) {
	for k, word := range b.words {
		for ; word != 0; word &= word - 1 {
			if !yield(uint32(k/b.stride()), k%b.stride()*64+bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

func (b table) stride() int { return (b.width + 63) / 64 }

func (b table) at(i uint32) []uint64 { return b.words[int(i)*b.stride():][:b.stride()] }

func (b table) has(lane int, i uint32) bool { return b.at(i)[lane/64]>>(lane%64)&1 != 0 }

func (b table) set(lane int, i uint32) { b.at(i)[lane/64] |= 1 << (lane % 64) }

// lanes returns the bits of word k that lie within the width.
func (b table) lanes(k int) uint64 {
	return ^uint64(0) >> max(0, (k%b.stride()+1)*64-b.width)
}

func (b table) count() (count int64) {
	for _, w := range b.words {
		count += int64(bits.OnesCount64(w))
	}
	return count
}

// indices lists those that are set in any lane.
func (b table) indices() (indices []uint32) {
	for i := range uint32(b.n) {
		if slices.Max(b.at(i)) != 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// table draws bits that are anything from empty to full, by index and by lane.
func (t *trial) table(n, width int) table {
	b := newTable(n, width)
	share, thinning := pick(t, 0, 2/float64(n+1), 0.03, 0.2, 0.5, 0.97, 1), pick(t, 0, 1, 1, 5)
	for i := range uint32(n) {
		if t.Float64() >= share {
			continue
		}
		for k := range b.at(i) {
			word := b.lanes(k)
			for range thinning {
				word &= t.Uint64()
			}
			b.at(i)[k] = word
		}
		b.set(t.IntN(width), i)
	}
	return b
}

// operand is a vector or a batch on the backend, with what it should hold.
type operand struct {
	semiring.Operand
	name string
	want table
}

// operand returns an empty vector for a width of 0, and otherwise an empty batch.
func (t *trial) operand(name string, s *semiring.Space, width int) *operand {
	if width == 0 {
		return &operand{s.NewVector(), name, newTable(s.Len(), 1)}
	}
	return &operand{s.NewBatch(width), name, newTable(s.Len(), width)}
}

func (o *operand) vector() *semiring.Vector { return o.Operand.(*semiring.Vector) }

func (t *trial) write(o *operand, content table) {
	o.want = content
	if b, ok := o.Operand.(*semiring.Batch); ok {
		plain, err := vector.NewBatch(content.n, content.width)
		t.must(err)
		copy(plain.BitSet().Words(), content.words)
		t.must(b.Write(plain))
		return
	}
	t.must(o.vector().Clear())
	t.must(o.vector().Set(content.indices()...))
}

func (t *trial) refill(o *operand) {
	t.write(o, t.table(o.want.n, o.want.width))
}

// insert sets a few bits, perhaps ones that are set, and keeps the others.
func (t *trial) insert(o *operand) {
	lane, indices := t.IntN(o.want.width), t.indices(1+t.IntN(5), o.want.n)
	t.step("%s.Set(lane %d, %v)", o.name, lane, indices)
	for _, i := range indices {
		o.want.set(lane, i)
	}
	if b, ok := o.Operand.(*semiring.Batch); ok {
		t.must(b.Set(lane, indices...))
	} else {
		t.must(o.vector().Set(indices...))
	}
}

func (t *trial) verifyCount(o *operand) {
	var count int64
	var err error
	if b, ok := o.Operand.(*semiring.Batch); ok {
		count, err = b.Count()
	} else {
		var n int
		n, err = o.vector().Count()
		count = int64(n)
	}
	t.must(err)
	if want := o.want.count(); count != want {
		t.failf("%s counts %d bits, want %d", o.name, count, want)
	}
}

func (t *trial) verify(o *operand) {
	t.expectBits(o.name, t.read(o), o.want)
	if _, ok := o.Operand.(*semiring.Vector); ok {
		t.verifyRead(o)
	}
	t.verifyCount(o)
}

func (t *trial) read(o *operand) table {
	got := newTable(o.want.n, o.want.width)
	if b, ok := o.Operand.(*semiring.Batch); ok {
		plain, err := b.Read()
		t.must(err)
		copy(got.words, plain.BitSet().Words())
	} else {
		indices, err := o.vector().Indices()
		t.must(err)
		for _, i := range indices {
			if int(i) >= got.n || got.has(0, i) {
				t.failf("%s lists index %d, which is out of range or a repeat", o.name, i)
			}
			got.set(0, i)
		}
	}
	return got
}

// verifyRead reaches a backend.WordReader.
func (t *trial) verifyRead(o *operand) {
	plain, err := o.vector().Read()
	t.must(err)
	want := make([]uint64, (o.want.n+63)/64)
	for _, i := range o.want.indices() {
		want[i/64] |= 1 << (i % 64)
	}
	if got := plain.BitSet().Words(); !slices.Equal(got, want) {
		t.failf("%s reads as the words %x, want %x", o.name, got, want)
	}
}

func (t *trial) expectBits(name string, got, want table) {
	for k, word := range want.words {
		if wrong := word ^ got.words[k]; wrong != 0 {
			bit := bits.TrailingZeros64(wrong)
			t.failf("%s has %d at index %d of lane %d, want %d", name,
				got.words[k]>>bit&1, k/want.stride(), k%want.stride()*64+bit, word>>bit&1)
		}
	}
}
