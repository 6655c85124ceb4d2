package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive,staticcheck // reads as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const keyGroup, hashFactor = 8, 0x6a4d

// makeKeys takes a vector of lanes at a time, and turns 8 gates of it into 16
// bytes of each lane's key.
func (s shape) makeKeys() {
	s.begin("makeKeys", "func(keys, rows []uint%d, gates []uint32)")
	keys, rows, first, stride := base("keys"), base("rows"), base("gates"), length("gates")
	end, gate, count := GP64(), GP64(), GP32()
	LEAQ(operand.Mem{Base: first, Index: stride, Scale: 4}, end)
	SHLQ(operand.U8(1), stride)
	factor := s.splat(hashFactor<<16 | hashFactor)
	gateRow := func(k int) operand.Mem {
		offset := GP64()
		MOVL(at(gate, 4*k), offset.As32())
		return operand.Mem{Base: rows, Index: offset, Scale: 1}
	}
	eachGroup := func(label string, body func()) {
		MOVQ(first, gate)
		Label(label)
		body()
		ADDQ(operand.U8(4*keyGroup), gate)
		CMPQ(gate, end)
		JCS(to(label))
	}
	MOVL(operand.U32(s.vectors), count)

	Label("vector")
	nearest, hash, piece := s.splat(1<<32-1), s.splat(0), GP64()
	eachGroup("least", func() {
		for k := range keyGroup {
			VPMINUW(gateRow(k), nearest, nearest)
		}
	})
	MOVQ(keys, piece)
	eachGroup("group", func() {
		group := make([]vector, keyGroup)
		for k := range group {
			v, sign := s.vector(), s.vector()
			s.move(gateRow(k), v)
			s.unreached(k, v, sign)
			VPSUBW(nearest, v, v)
			VPMAXUW(sign, v, v)
			VPMULLW(factor, hash, hash)
			VPADDW(v, hash, hash)
			group[k] = v
		}
		s.storeLanes(s.transpose(group), piece, stride)
		ADDQ(operand.U8(2*keyGroup), piece)
	})
	s.move(nearest, s.fixed(rows, nearestRow, 0))
	s.move(hash, s.fixed(rows, hashRow, 0))
	step := GP64()
	IMUL3Q(operand.U8(s.vectorBytes/2), stride, step)
	ADDQ(step, keys)
	ADDQ(operand.U8(s.vectorBytes), rows)
	DECL(count)
	JNZ(to("vector"))
	finish()
}

// transpose turns the 8×8 square in each 16 bytes of the vectors.
func (s shape) transpose(in []vector) []vector {
	for range 3 {
		var out []vector
		for k := range 4 {
			low, high := s.vector(), in[k]
			VPUNPCKLWD(in[k+4], in[k], low)
			VPUNPCKHWD(in[k+4], in[k], high)
			out = append(out, low, high)
		}
		in = out
	}
	return in
}

// storeLanes stores each 16 bytes of the turned vectors in its lane's key.
func (s shape) storeLanes(turned []vector, piece, stride reg.Register) {
	out := GP64()
	MOVQ(piece, out)
	for part := range s.vectorBytes / 16 {
		for _, v := range turned {
			if s.vectorBytes == 64 {
				VEXTRACTI32X4(operand.U8(part), v, at(out, 0))
			} else {
				VEXTRACTI128(operand.U8(part), v, at(out, 0))
			}
			ADDQ(stride, out)
		}
	}
}
