package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// prefetchStream fetches some lines that a pass will come to. The processor's own
// prefetching stops at each page of 4 KiB.
func prefetchStream(now Mem, lines int) {
	for line := range lines {
		PREFETCHT0(now.Offset(2048 + 64*line))
	}
}

// rowFetcher prefetches for a loop over a list of vertices: the offset of one
// far ahead, and the row of a nearer one, whose offset has arrived by then.
// Memory needs some thirty lines in flight to reach its bandwidth.
type rowFetcher struct {
	list, count, offsets, indices reg.Register
	entries                       int // to fetch of each row
}

const near, far = 32, 64

func (f rowFetcher) offset(i reg.Register) {
	v := GP64()
	MOVL(at(f.list, i, 4), v.As32())
	PREFETCHT0(at(f.offsets, v, 8))
}

func (f rowFetcher) row(i reg.Register) {
	v := GP64()
	MOVL(at(f.list, i, 4), v.As32())
	MOVQ(at(f.offsets, v, 8), v)
	PREFETCHT0(at(f.indices, v, 4))
	PREFETCHT0(at(f.indices, v, 4).Offset(4*f.entries - 4))
}

// begin fills the pipeline.
func (f rowFetcher) begin(label func(string) string) { upTo(near, f.count, label, f.row) }

// upTo emits body for each i below both limit and count.
func upTo(limit uint32, count reg.Register, label func(string) string, body func(i reg.Register)) {
	i, end := zero(), copyOf(U32(limit))
	CMPQ(end, count)
	CMOVQGT(count, end)
	JMP(LabelRef(label("fill_test")))
	Label(label("fill"))
	body(i)
	INCQ(i)
	Label(label("fill_test"))
	CMPQ(i, end)
	JL(LabelRef(label("fill")))
}

// advance comes before the work on element i.
func (f rowFetcher) advance(i reg.Register, label func(string) string) {
	ahead := GP64()
	LEAQ(Mem{Base: i, Disp: near}, ahead)
	CMPQ(ahead, f.count)
	JGE(LabelRef(label("fetched")))
	f.row(ahead)
	ADDQ(Imm(far-near), ahead)
	CMPQ(ahead, f.count)
	CMOVQGE(i, ahead)
	f.offset(ahead)
	Label(label("fetched"))
}
