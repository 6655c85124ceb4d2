package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func expand() {
	kernel("expandAVX2", "func(offsets []int64, indices, visited []uint32, lanes []uint8, ends, tags []uint32, "+
		"enough int) (visits, arcs int)", func() {
		offsets, indices, vertices, lanes := slice("offsets", 8), slice("indices", 4), slice("visited", 4), slice("lanes", 1)
		ends, tags, n, ones := slice("ends", 4), slice("tags", 4), counter(), address(firstOnes)
		enough := AllocLocal(8)
		MOVQ(Load(Param("enough"), GP64()), enough)
		visits := loop("visited", 16, func(k reg.Register) {
			PREFETCHT0(offsets.at(vertices.get(k, 16), 0))
			PREFETCHT0(indices.at(offsets.get(vertices.get(k, 8), 0), 0))
		}, func(k reg.Register) {
			CMPQ(n, enough)
			JGE(LabelRef("stop"))
			tag, allTags, eight := GP64(), YMM(), YMM()
			RORXQ(U8(64-8), k, tag)
			ORQ(lanes.get(k, 0), tag)
			VMOVD(tag.As32(), allTags.AsX())
			VPBROADCASTD(allTags.AsX(), allTags)
			v := vertices.get(k, 0)
			arc, back := offsets.get(v, 0), offsets.get(v, 0)
			SUBQ(offsets.at(v, 1), back)
			Comment("back is minus the number of arcs that are left.")
			CMPQ(back, I8(-8))
			JGE(LabelRef("tail"))
			Label("eight")
			VMOVDQU(indices.at(arc, 0), eight)
			VMOVDQU(eight, ends.at(n, 0))
			VMOVDQU(allTags, tags.at(n, 0))
			for _, r := range []reg.Register{arc, n, back} {
				ADDQ(U8(8), r)
			}
			CMPQ(back, I8(-8))
			JLT(LabelRef("eight"))
			Label("tail")
			VMOVDQU(array{ones, 4}.at(back, 8), eight)
			VPMASKMOVD(indices.at(arc, 0), eight, eight)
			VMOVDQU(eight, ends.at(n, 0))
			VMOVDQU(allTags, tags.at(n, 0))
			SUBQ(back, n)
		})
		Store(visits, Return("visits"))
		Store(n, Return("arcs"))
	})
}

// filter emits a kernel whose block takes so many arcs at k, writes those that it
// keeps, and returns a bit for each.
func filter(name string, arcs int, block func(ends, tags, had, to, kept Mem, low reg.VecVirtual) reg.GPVirtual) {
	kernel(name, "func(ends, tags []uint32, seen, had []uint8, to []uint32, kept []uint16) (n int)", func() {
		ends, tags, seen, to, kept := slice("ends", 4), slice("tags", 4), slice("seen", 1), slice("to", 4), slice("kept", 2)
		k, n, end := counter(), counter(), Load(Param("ends").Len(), GP64())
		Comment("Single loads beat a gather instruction.")
		had := slice("had", 1)
		JMP(LabelRef("more"))
		Label("gather")
		for j := range 8 {
			MOVB(seen.get(ends.get(k, j), 0).As8(), had.at(k, j))
		}
		ADDQ(U8(8), k)
		Label("more")
		CMPQ(k, end)
		JLT(LabelRef("gather"))
		XORL(k.As32(), k.As32())
		low, lowByte := YMM(), AllocLocal(8)
		if arcs == 16 {
			low = ZMM()
		}
		MOVL(U32(0xff), lowByte)
		VPBROADCASTD(lowByte, low)
		JMP(LabelRef("test"))
		Label("block")
		found := block(ends.at(k, 0), tags.at(k, 0), had.at(k, 0), to.at(n, 0), kept.at(n, 0), low)
		POPCNTL(found.As32(), found.As32())
		ADDQ(found, n)
		ADDQ(U8(arcs), k)
		Label("test")
		CMPQ(k, end)
		JLT(LabelRef("block"))
		Store(n, Return("n"))
	})
}

func filterAVX512() {
	filter("filterAVX512", 16, func(ends, tags, had, to, kept Mem, low reg.VecVirtual) reg.GPVirtual {
		v, x, some, found := ZMM(), ZMM(), K(), GP64()
		VMOVDQU32(ends, v)
		VPMOVZXBD(had, x)
		VPANDND(tags, x, x)
		VPTESTMD(low, x, some)
		VPCOMPRESSD(v, some, v)
		VPCOMPRESSD(x, some, x)
		VMOVDQU32(v, to)
		VPMOVDW(x, kept)
		KMOVW(some, found.As32())
		return found
	})
}

func filterAVX2() {
	filter("filterAVX2", 8, func(ends, tags, had, to, kept Mem, low reg.VecVirtual) reg.GPVirtual {
		v, x, zero, none, places, found := YMM(), YMM(), YMM(), YMM(), YMM(), GP64()
		VMOVDQU(ends, v)
		VPXOR(low, low, zero)
		VPMOVZXBD(had, x)
		VPANDN(tags, x, x)
		VPAND(low, x, none)
		VPCMPEQD(zero, none, none)
		VMOVMSKPS(none, found.As32())
		XORL(U32(0xff), found.As32())
		VPMOVZXBD(array{address(compress), 8}.at(found, 0), places)
		VPERMD(v, places, v)
		VPERMD(x, places, x)
		VMOVDQU(v, to)
		VPACKUSDW(x, x, x)
		VPERMQ(U8(0b1000), x, x)
		VMOVDQU(x.AsX(), kept)
		return found
	})
}

func list() {
	kernel("listAVX2", "func(next []uint8, visited []uint32)", func() {
		next, visited, places := slice("next", 1), slice("visited", 4), array{address(compress), 8}
		v, n, end := counter(), counter(), Load(Param("next").Len(), GP64())
		first, step, eight := YMM(), YMM(), AllocLocal(8)
		zero := XMM()
		MOVL(U32(8), eight)
		VPBROADCASTD(eight, step)
		VPXOR(step, step, first)
		VPXOR(step.AsX(), step.AsX(), zero)
		JMP(LabelRef("test"))
		Label("block")
		lanes, found, vertices := XMM(), GP64(), YMM()
		VMOVQ(next.at(v, 0), lanes)
		VPCMPEQB(zero, lanes, lanes)
		VPMOVMSKB(lanes, found.As32())
		XORL(U32(0xffff), found.As32())
		VPMOVZXBD(places.at(found, 0), vertices)
		VPADDD(first, vertices, vertices)
		VMOVDQU(vertices, visited.at(n, 0))
		POPCNTL(found.As32(), found.As32())
		ADDQ(found, n)
		VPADDD(step, first, first)
		ADDQ(U8(8), v)
		Label("test")
		CMPQ(v, end)
		JLT(LabelRef("block"))
	})
}

func closeLevel() {
	kernel("closeAVX2", "func(visited []uint32, lanes, seen, next []uint8)", func() {
		visited, lanes, seen, next := slice("visited", 4), slice("lanes", 1), slice("seen", 1), slice("next", 1)
		loop("visited", 0, nil, func(k reg.Register) {
			v := visited.get(k, 0)
			fresh := next.get(v, 0)
			MOVB(U8(0), next.at(v, 0))
			MOVB(fresh.As8(), lanes.at(k, 0))
			ORB(fresh.As8(), seen.at(v, 0))
		})
	})
}

func match() {
	kernel("matchAVX2", "func(candidates [][32]uint8, wanted *[32]uint8, prices []int32, shared []uint32) (least int)", func() {
		candidates, prices, shared := slice("candidates", 0).start, slice("prices", 4), slice("shared", 4)
		wanted, least := YMM(), GP64()
		VMOVDQU(pointee("wanted"), wanted)
		MOVQ(U32(1<<31-1), least)
		loop("candidates", 0, nil, func(k reg.Register) {
			equal, found, rank := YMM(), GP64(), prices.get(k, 0)
			VPCMPEQB(Mem{Base: candidates}, wanted, equal)
			ADDQ(U8(32), candidates)
			VPMOVMSKB(equal, found.As32())
			ORL(shared.at(k, 0), found.As32())
			MOVL(found.As32(), shared.at(k, 0))
			POPCNTL(found.As32(), found.As32())
			SUBQ(found, rank)
			SUBQ(found, rank)
			SHLQ(U8(16), rank)
			ADDQ(k, rank)
			CMPQ(rank, least)
			CMOVQLT(rank, least)
		})
		Store(least, Return("least"))
	})
}
