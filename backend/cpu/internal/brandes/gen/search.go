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
func filter(name string, arcs int, block func(ends, tags, seen, to, kept Mem, low reg.VecVirtual) reg.GPVirtual) {
	kernel(name, "func(ends, tags []uint32, seen []uint8, to []uint32, kept []uint16) (n int)", func() {
		ends, tags, seen, to, kept := slice("ends", 4), slice("tags", 4), slice("seen", 1), slice("to", 4), slice("kept", 2)
		k, n, end := counter(), counter(), Load(Param("ends").Len(), GP64())
		low, lowByte := YMM(), AllocLocal(8)
		if arcs == 16 {
			low = ZMM()
		}
		MOVL(U32(0xff), lowByte)
		VPBROADCASTD(lowByte, low)
		JMP(LabelRef("test"))
		Label("block")
		found := block(ends.at(k, 0), tags.at(k, 0), Mem{Base: seen.start, Scale: 1}, to.at(n, 0), kept.at(n, 0), low)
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
	filter("filterAVX512", 16, func(ends, tags, seen, to, kept Mem, low reg.VecVirtual) reg.GPVirtual {
		v, x, all, some, found := ZMM(), ZMM(), K(), K(), GP64()
		VMOVDQU32(ends, v)
		KXNORW(reg.K0, reg.K0, all)
		VPXORD(low, low, x)
		seen.Index = v
		VPGATHERDD(seen, all, x)
		VPANDD(low, x, x)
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
	filter("filterAVX2", 8, func(ends, tags, seen, to, kept Mem, low reg.VecVirtual) reg.GPVirtual {
		v, x, all, zero, none, places, found := YMM(), YMM(), YMM(), YMM(), YMM(), YMM(), GP64()
		VMOVDQU(ends, v)
		VPCMPEQD(low, low, all)
		VPXOR(low, low, x)
		VPXOR(low, low, zero)
		seen.Index = v
		VPGATHERDD(all, seen, x)
		VPAND(low, x, x)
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
