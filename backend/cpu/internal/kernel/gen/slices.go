package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tau is bvss.Tau, the most slices in a virtual set.
const tau = 128

func (t tier) selectSlices() {
	t.text("select", "func(queue, virtualToReal []uint32, offsets []int64, targets []uint32, masks []uint8, frontier []uint64, out []uint32) (used, n int)")
	offsets, targets, masks, out := base("offsets"), base("targets"), base("masks"), base("out")
	room := length("out")
	SUBQ(U32(tau+slack), room)
	i, n := zero(), zero()

	Label("set")
	CMPQ(i, length("queue"))
	JGE(LabelRef("done"))
	CMPQ(n, room)
	JG(LabelRef("done"))
	virtual, set := GP64(), GP64()
	MOVL(at(base("queue"), i, 4), virtual.As32())
	INCQ(i)
	MOVL(at(base("virtualToReal"), virtual, 4), set.As32())
	MOVBLZX(at(base("frontier"), set, 1), set.As32())
	alpha := t.broadcast(set)
	from, left := copyOf(at(offsets, virtual, 8)), copyOf(at(offsets, virtual, 8).Offset(8))
	SUBQ(from, left)

	Label("piece")
	lanes := t.firstLanes(left)
	hits := t.meets(at(masks, from, 1), alpha, lanes, left)
	bits := t.bitsOf(hits)
	t.move(t.packer(bits)(t.loadMasked(at(targets, from, 4), lanes)), at(out, n, 4))
	POPCNTQ(bits, bits)
	ADDQ(bits, n)
	ADDQ(Imm(uint64(t.lanes)), from)
	SUBQ(Imm(uint64(t.lanes)), left)
	JG(LabelRef("piece"))
	JMP(LabelRef("set"))

	Label("done")
	finish(i, n)
}

// meets masks the lanes whose byte at m shares a bit with alpha. It reads only
// the first left bytes, a multiple of four.
func (t tier) meets(m Mem, alpha, lanes reg.Register, left reg.GPVirtual) reg.Register {
	bytes := t.vec()
	if t == avx512 {
		hits := K()
		// A masked VPMOVZXBD would do both, but in Bochs it faults on the lanes left out.
		VMOVDQU8_Z(m, lanes, bytes.AsX())
		VPMOVZXBD(bytes.AsX(), bytes)
		VPTESTMD(alpha, bytes, hits)
		return hits
	}
	quads := copyOf(left)
	SHRQ(Imm(2), quads)
	VPMASKMOVD(m, t.firstLanes(quads).(reg.VecVirtual).AsX(), bytes.AsX())
	VPMOVZXBD(bytes.AsX(), bytes)
	VPAND(alpha, bytes, bytes)
	VPCMPGTD(t.cleared(), bytes, bytes)
	return bytes
}
