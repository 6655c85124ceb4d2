package backendtest

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// checkStorage calls the backend directly, as package semiring hides some of
// what Insert and Entries promise.
func checkStorage(t *trial) {
	space, width := backend.Space{Len: inTurn(t, sizes...)}, pick(t, 1, pick(t, widths...))
	if t.oneIn(2) {
		space.Order = t.order(space.Len)
	}
	t.setting = fmt.Sprintf("%d lanes of length %d in order %q", width, space.Len, space.Order.Name())
	v, err := t.backend.NewVector(space, width)
	t.must(err)
	t.closers = append(t.closers, v.Close)
	want := newTable(space.Len, width)
	for round := range 6 {
		t.verifyStorage(v, want)
		if round == 3 {
			t.step("Clear")
			t.must(v.Clear())
			clear(want.words)
			continue
		}
		var e backend.Entries
		for range 2 { // so that indices repeat, with other lanes
			more := t.table(space.Len, width)
			for _, i := range append(t.indices(2, space.Len), more.indices()...) { // some in no lane
				e.Indices, e.Lanes = append(e.Indices, i), append(e.Lanes, more.at(i)...)
			}
			for k, word := range more.words {
				want.words[k] |= word
			}
		}
		t.step("Insert of %d entries", len(e.Indices))
		given := backend.Entries{Indices: slices.Clone(e.Indices), Lanes: slices.Clone(e.Lanes)}
		t.must(v.Insert(given))
		expectEqual(t, "the inserted Indices", given.Indices, e.Indices)
		expectEqual(t, "the inserted Lanes", given.Lanes, e.Lanes)
		clear(given.Indices) // they are the caller's again
		clear(given.Lanes)
	}
	t.verifyStorage(v, want)
}

func (t *trial) verifyStorage(v backend.Vector, want table) {
	for _, i := range t.indices(6, want.n) {
		lane := pick(t, t.IntN(want.width), want.width-1)
		got, err := v.Has(lane, i)
		t.must(err)
		if got != want.has(lane, i) {
			t.failf("Has(%d, %d) is %t", lane, i, got)
		}
	}
	count, err := v.Count()
	t.must(err)
	if count != want.count() {
		t.failf("Count is %d, want %d", count, want.count())
	}
	// The spare room is dirty, as it is when a caller reuses it.
	const mark = 0xdead
	stride := want.stride()
	e := backend.Entries{Indices: []uint32{mark}, Lanes: slices.Repeat([]uint64{mark}, 8*stride)[:stride]}
	t.must(v.Entries(&e))
	if n := 1 + len(want.indices()); len(e.Indices) != n || len(e.Lanes) != n*stride || e.Indices[0] != mark || e.Lanes[0] != mark {
		t.failf("Entries must append %d indices to the one given, and left %d with %d words", n-1, len(e.Indices), len(e.Lanes))
	}
	got := newTable(want.n, want.width)
	for k, i := range e.Indices[1:] {
		copy(got.at(i), e.Lanes[(k+1)*stride:])
	}
	t.expectBits("Entries", got, want)
}
