package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const keyGroup, hashFactor = 8, 0x6a4d

// keyLoop goes over a vector of lanes at a time, and within it over groups of gates.
type keyLoop struct {
	shape
	keys, rows, stride      reg.Register
	first, end, gate, count reg.Register
}

func (s shape) beginKeys() keyLoop {
	k := keyLoop{s, base("keys"), base("rows"), length("gates"), base("gates"), GP64(), GP64(), GP32()}
	LEAQ(operand.Mem{Base: k.first, Index: k.stride, Scale: 4}, k.end)
	SHLQ(operand.U8(1), k.stride)
	MOVL(operand.U32(s.vectors), k.count)
	return k
}

func (k keyLoop) gateRow(g int) operand.Mem {
	offset := GP64()
	MOVL(at(k.gate, 4*g), offset.As32())
	return operand.Mem{Base: k.rows, Index: offset, Scale: 1}
}

func (k keyLoop) eachGroup(label string, body func()) {
	MOVQ(k.first, k.gate)
	Label(label)
	body()
	ADDQ(operand.U8(4*keyGroup), k.gate)
	CMPQ(k.gate, k.end)
	JCS(to(label))
}

func (k keyLoop) nextVector(label string) {
	step := GP64()
	IMUL3Q(operand.U8(k.vectorBytes/2), k.stride, step)
	ADDQ(step, k.keys)
	ADDQ(operand.U8(k.vectorBytes), k.rows)
	DECL(k.count)
	JNZ(to(label))
	finish()
}

// makeKeys transposes each group of gates into 16 bytes of each lane's key.
func (s shape) makeKeys() {
	s.begin("makeKeys", "func(keys, rows []uint%d, gates []uint32)")
	k, factor := s.beginKeys(), s.splat(hashFactor<<16|hashFactor)
	Label("vector")
	nearest, farthest, hash, piece := s.splat(1<<32-1), s.splat(1<<32-1), s.splat(0), GP64()
	k.eachGroup("least", func() {
		for g := range keyGroup {
			v := s.vector()
			s.move(k.gateRow(g), v)
			VPMINUW(v, nearest, nearest)
			VPMAXSW(v, farthest, farthest)
		}
	})
	s.move(farthest, s.fixed(k.rows, farthestRow, 0))
	MOVQ(k.keys, piece)
	k.eachGroup("group", func() {
		group := make([]vector, keyGroup)
		for g := range group {
			v, sign := s.vector(), s.vector()
			s.move(k.gateRow(g), v)
			s.unreached(g, v, sign)
			VPSUBW(nearest, v, v)
			VPMAXUW(sign, v, v)
			VPMULLW(factor, hash, hash)
			VPADDW(v, hash, hash)
			group[g] = v
		}
		s.storeLanes(s.transpose(group), piece, k.stride)
		ADDQ(operand.U8(2*keyGroup), piece)
	})
	s.move(nearest, s.fixed(k.rows, nearestRow, 0))
	s.move(hash, s.fixed(k.rows, hashRow, 0))
	k.nextVector("vector")
}

// transpose transposes the 8×8 square in each 16 bytes of the vectors.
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

// storeLanes stores each 16 bytes of the transposed vectors in its lane's key.
func (s shape) storeLanes(transposed []vector, piece, stride reg.Register) {
	out := GP64()
	MOVQ(piece, out)
	for part := range s.vectorBytes / 16 {
		for _, v := range transposed {
			if s.vectorBytes == 64 {
				VEXTRACTI32X4(operand.U8(part), v, at(out, 0))
			} else {
				VEXTRACTI128(operand.U8(part), v, at(out, 0))
			}
			ADDQ(stride, out)
		}
	}
}

// spreadKeys undoes the transposition of makeKeys.
func (s shape) spreadKeys() {
	s.begin("spreadKeys", "func(keys, rows []uint%d, gates []uint32)")
	k := s.beginKeys()
	Label("vector")
	piece := GP64()
	MOVQ(k.keys, piece)
	k.eachGroup("group", func() {
		in, group := GP64(), make([]vector, keyGroup)
		MOVQ(piece, in)
		for part := range s.vectorBytes / 16 {
			for lane := range group {
				switch {
				case part == 0:
					group[lane] = s.vector()
					s.move(at(in, 0), group[lane].AsX())
				case s.vectorBytes == 64:
					VINSERTI32X4(operand.U8(part), at(in, 0), group[lane], group[lane])
				default:
					VINSERTI128(operand.U8(part), at(in, 0), group[lane], group[lane])
				}
				ADDQ(k.stride, in)
			}
		}
		for g, v := range s.transpose(group) {
			s.move(v, k.gateRow(g))
		}
		ADDQ(operand.U8(2*keyGroup), piece)
	})
	k.nextVector("vector")
}
