package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes      = 8 * lineBytes
	tileBytes  = lanes * lineBytes
	sliceBytes = 24
	// tilesAhead is how far expand prefetches; no hardware follows its stride.
	tilesAhead = 8
)

func (t tier) scatter() {
	t.begin("scatter", "func(plane []line, places []uint32, fresh []line)")
	plane, fresh := base("plane"), base("fresh")
	eachListed("places", []reg.Register{plane}, func(v reg.GPVirtual) {
		target, sum := t.lineOf(plane, v), t.load(t.at(Mem{Base: fresh}))
		t.or(target, sum, sum)
		t.move(sum, target)
		ADDQ(U8(lineBytes), fresh)
	})
	finish()
}

func (t tier) transpose() {
	t.begin("transpose", "func(block *[64]line)")
	block := Load(Param("block"), GP64())
	// Each pass holds eight rows in registers for three of the six exchanges.
	for _, pass := range []struct{ apart, step int }{{8, t.bytes}, {1, 8 * lineBytes}} {
		var masks [3]line
		for k := range masks {
			masks[k] = t.splat((1<<64 - 1) / (1<<(pass.apart<<k) + 1))[:1]
		}
		at, end := GP64(), GP64()
		MOVQ(block, at)
		LEAQ(Mem{Base: block, Disp: 64 / pass.apart * lineBytes}, end)
		walk(fmt.Sprint("apart", pass.apart), at, end, pass.step, func() {
			for part := 0; part < min(pass.step, lineBytes); part += t.bytes {
				t.exchange(Mem{Base: at, Disp: part}, pass.apart, masks)
			}
		})
	}
	finish()
}

// exchange swaps the off-diagonal squares among eight rows from first.
func (t tier) exchange(first Mem, apart int, masks [3]line) {
	var rows [8]line
	for r := range rows {
		rows[r] = line{t.vector()}
		t.move(line{first.Offset(r * apart * lineBytes)}, rows[r])
		if apart == 1 {
			PREFETCHT0(first.Offset((128 + r) * lineBytes)) // the block after the next
		}
	}
	for k, mask := range masks {
		for r, upper := range rows {
			if r>>k&1 != 0 {
				continue
			}
			lower, change := rows[r+1<<k], line{t.vector()}
			shift(VPSRLQ, apart<<k, upper, change)
			t.xor(lower, change, change)
			t.and(mask, change, change)
			t.xor(change, lower, lower)
			shift(VPSLLQ, apart<<k, change, change)
			t.xor(change, upper, upper)
		}
	}
	for r := range rows {
		t.move(rows[r], line{first.Offset(r * apart * lineBytes)})
	}
}

// bitAdder returns an emitter that adds the bits at m to the bytes of sum.
func (t tier) bitAdder(minusOne Op) func(m Mem, sum Op) {
	if t.wide() {
		return func(m Mem, sum Op) {
			k := K()
			KMOVQ(m, k)
			VPSUBB(minusOne, sum, k, sum)
		}
	}
	byteOfBit, bit := table("byteOfBit", func(k int) uint8 { return uint8(k / 8) }), t.splat(0x8040201008040201)[0]
	return func(m Mem, sum Op) {
		set := YMM()
		VPBROADCASTD(m, set)
		VPSHUFB(byteOfBit, set, set)
		VPAND(bit, set, set)
		VPCMPEQB(bit, set, set)
		VPSUBB(set, sum, sum)
	}
}

func (t tier) expand() {
	t.begin("expand", "func(levels []int32, planes [][]line, lane int, delay uint8)")
	minusOne, zero := t.splat(1<<64 - 1)[0], t.splat(0)[:1]
	addBits, bytes := t.bitAdder(minusOne), AllocLocal(lanes)
	delay := t.vector()
	VMOVD(Load(Param("delay"), GP32()), delay.AsX())
	VPBROADCASTB(delay.AsX(), delay)
	offset, planes, top := Load(Param("lane"), GP64()), base("planes"), Load(Param("planes").Len(), GP64())
	SHLQ(U8(lineShift), offset)
	IMUL3Q(U8(sliceBytes), top, top)
	at, end := span("levels", 2)
	walk("tile", at, end, 4*lanes, func() {
		for first := 0; first < lanes; first += 8 * t.bytes {
			var sums [8]reg.VecVirtual
			for k := range sums {
				sums[k] = t.vector()
				t.move(zero, line{sums[k]})
			}
			plane, bits, label := GP64(), GP64(), fmt.Sprint("plane", first)
			MOVQ(top, plane)
			Label(label)
			MOVQ(Mem{Base: planes, Index: plane, Scale: 1, Disp: -sliceBytes}, bits)
			ADDQ(offset, bits)
			PREFETCHT0(Mem{Base: bits, Disp: tilesAhead * tileBytes})
			for k, sum := range sums {
				VPADDB(sum, sum, sum)
				addBits(Mem{Base: bits, Disp: (first + k*t.bytes) / 8}, sum)
			}
			t.move(zero, line{Mem{Base: bits, Disp: first / 8}})
			SUBQ(U8(sliceBytes), plane)
			JNZ(LabelRef(label))
			for k, sum := range sums {
				VPSUBUSB(delay, sum, sum)
				t.move(line{sum}, line{bytes.Offset(first + k*t.bytes)})
			}
		}
		for first := 0; first < lanes; first += t.bytes / 4 {
			levels := t.vector()
			VPMOVZXBD(bytes.Offset(first), levels)
			VPADDD(minusOne, levels, levels)
			t.move(line{levels}, line{Mem{Base: at, Disp: 4 * first}})
		}
		ADDQ(U32(tileBytes), offset)
	})
	finish()
}
