package suitesparse

/*
#include <GraphBLAS.h>
*/
import "C"

import (
	"slices"

	"github.com/boolblas/boolblas/matrix"
)

// This file holds four of the programs in examples/, in GraphBLAS. They follow
// the same formulas, and each product pushes or pulls by the size of its input.

// Graph is a square matrix and its transpose.
type Graph struct {
	out, in *Object
	n       C.GrB_Index
}

// NewGraph copies m.
func NewGraph(m *matrix.Matrix) Graph {
	g := Graph{out: FromMatrix(m), n: C.GrB_Index(m.Rows())}
	g.in = g.out
	if !m.Symmetric() {
		g.in = FromMatrix(m.Transpose())
	}
	return g
}

// Free frees g.
func (g Graph) Free() {
	g.out.Free()
	g.in.Free()
}

// pullShare is the part of all places from which an input is pulled, as in LAGraph's betweenness.
const pullShare = 0.1

// objects frees what one program makes.
type objects []*Object

func (all *objects) add(o *Object) *Object {
	*all = append(*all, o)
	return o
}

func (all *objects) free() {
	for _, o := range *all {
		o.Free()
	}
}

// floats returns a vector as a dense slice.
func (o *Object) floats() []float64 {
	n := C.GrB_Index(o.Stored())
	indices, values, dense := make([]C.GrB_Index, n+1), make([]C.double, n+1), make([]float64, o.rows)
	check(C.GrB_Vector_extractTuples_FP64(&indices[0], &values[0], &n, o.vector))
	for k, i := range indices[:n] {
		dense[i] = float64(values[k])
	}
	return dense
}

// step computes w = u·A. The first semiring takes its first operand, and the other its second.
func (g Graph) step(w *Object, first, second Semiring, u *Object) {
	if float64(u.Stored()) > pullShare*float64(g.n) {
		check(C.GrB_mxv(w.vector, nil, nil, second, g.in.matrix, u.vector, nil))
	} else {
		check(C.GrB_vxm(w.vector, nil, nil, first, u.vector, g.out.matrix, nil))
	}
}

// Cores is examples/kcore. The degrees' entries are the live vertices.
func (g Graph) Cores() []float64 {
	var all objects
	defer all.free()
	vector := func() *Object { return all.add(NewVector(C.GrB_INT32, int(g.n))) }
	core, degree, peel, lost := vector(), vector(), vector(), vector()
	check(C.GrB_Vector_assign_INT32(core.vector, nil, nil, 0, C.GrB_ALL, g.n, nil))
	check(C.GrB_mxv(degree.vector, nil, nil, C.GxB_PLUS_PAIR_INT32, g.out.matrix, core.vector, nil))
	for degree.Stored() > 0 {
		var k C.int32_t
		check(C.GrB_Vector_reduce_INT32(&k, nil, C.GrB_MIN_MONOID_INT32, degree.vector, nil))
		check(C.GrB_Vector_select_INT32(peel.vector, nil, nil, C.GrB_VALUELE_INT32, degree.vector, k, nil))
		for peel.Stored() > 0 {
			check(C.GrB_Vector_assign_INT32(core.vector, peel.vector, nil, k, C.GrB_ALL, g.n, C.GrB_DESC_S))
			check(C.GrB_Vector_assign(degree.vector, peel.vector, nil, degree.vector, C.GrB_ALL, g.n, C.GrB_DESC_RSC))
			// With the live vertices as its mask, this product takes minutes on a web graph.
			g.step(lost, C.GxB_PLUS_PAIR_INT32, C.GxB_PLUS_PAIR_INT32, peel)
			check(C.GrB_Vector_eWiseMult_BinaryOp(lost.vector, nil, nil, C.GrB_FIRST_INT32, lost.vector, degree.vector, nil))
			check(C.GrB_Vector_assign(degree.vector, nil, C.GrB_MINUS_INT32, lost.vector, C.GrB_ALL, g.n, nil))
			check(C.GrB_Vector_select_INT32(peel.vector, lost.vector, nil, C.GrB_VALUELE_INT32, degree.vector, k, C.GrB_DESC_RS))
		}
	}
	return core.floats()
}

// Labels is examples/labels.
func (g Graph) Labels() []float64 {
	var all objects
	defer all.free()
	vector := func(t Type) *Object { return all.add(NewVector(t, int(g.n))) }
	label, changed, least, lower := vector(C.GrB_INT32), vector(C.GrB_INT32), vector(C.GrB_INT32), vector(Bool)
	check(C.GrB_Vector_assign_INT32(label.vector, nil, nil, 0, C.GrB_ALL, g.n, nil))
	check(C.GrB_Vector_apply_IndexOp_INT32(label.vector, nil, nil, C.GrB_ROWINDEX_INT32, label.vector, 0, nil))
	check(C.GrB_Vector_assign(changed.vector, nil, nil, label.vector, C.GrB_ALL, g.n, nil))
	for changed.Stored() > 0 {
		g.step(least, C.GrB_MIN_FIRST_SEMIRING_INT32, C.GrB_MIN_SECOND_SEMIRING_INT32, changed)
		check(C.GrB_Vector_eWiseMult_BinaryOp(lower.vector, nil, nil, C.GrB_LT_INT32, least.vector, label.vector, nil))
		check(C.GrB_Vector_assign(changed.vector, lower.vector, nil, least.vector, C.GrB_ALL, g.n, C.GrB_DESC_R))
		check(C.GrB_Vector_assign(label.vector, nil, C.GrB_MIN_INT32, changed.vector, C.GrB_ALL, g.n, nil))
	}
	return label.floats()
}

// PageRank is examples/pagerank. Each vector is full, which GraphBLAS likes best.
func (g Graph) PageRank(damping float64, steps int) []float64 {
	var all objects
	defer all.free()
	n := float64(g.n)
	filled := func(value float64) *Object {
		v := all.add(NewVector(C.GrB_FP64, int(g.n)))
		check(C.GrB_Vector_assign_FP64(v.vector, nil, nil, C.double(value), C.GrB_ALL, g.n, nil))
		return v
	}
	rank, weight, share, degree, sinks, stranded := filled(1/n), filled(0), filled(0), filled(0), filled(0), filled(0)
	check(C.GrB_mxv(degree.vector, nil, nil, C.GxB_PLUS_PAIR_FP64, g.out.matrix, rank.vector, nil))
	check(C.GrB_Vector_apply_BinaryOp1st_FP64(weight.vector, nil, C.GrB_SECOND_FP64, C.GrB_DIV_FP64, C.double(damping), degree.vector, nil))
	check(C.GrB_Vector_assign_FP64(sinks.vector, degree.vector, nil, 1, C.GrB_ALL, g.n, C.GrB_DESC_RSC))
	for range steps {
		var lost C.double
		check(C.GrB_Vector_eWiseMult_BinaryOp(share.vector, nil, nil, C.GrB_TIMES_FP64, rank.vector, weight.vector, nil))
		check(C.GrB_Vector_eWiseMult_BinaryOp(stranded.vector, nil, nil, C.GrB_FIRST_FP64, rank.vector, sinks.vector, nil))
		check(C.GrB_Vector_reduce_FP64(&lost, nil, C.GrB_PLUS_MONOID_FP64, stranded.vector, nil))
		check(C.GrB_Vector_assign_FP64(rank.vector, nil, nil, C.double((1-damping+damping*float64(lost))/n), C.GrB_ALL, g.n, nil))
		check(C.GrB_mxv(rank.vector, nil, C.GrB_PLUS_FP64, C.GxB_PLUS_SECOND_FP64, g.in.matrix, share.vector, nil))
	}
	return rank.floats()
}

// Betweenness is examples/betweenness, with a row for each of width sources.
func (g Graph) Betweenness(sources []uint32, width int) []float64 {
	scores := NewVector(C.GrB_FP64, int(g.n))
	defer scores.Free()
	for some := range slices.Chunk(sources, width) {
		g.addDependencies(scores, some)
	}
	return scores.floats()
}

func (g Graph) addDependencies(scores *Object, sources []uint32) {
	var all objects
	defer all.free()
	rows := C.GrB_Index(len(sources))
	batch := func() *Object { return all.add(NewMatrix(C.GrB_FP64, len(sources), int(g.n))) }
	step := func(w, mask, u, along, against *Object, push, pull C.GrB_Descriptor) {
		if float64(u.Stored()) > pullShare*float64(rows*g.n) {
			check(C.GrB_mxm(w.matrix, mask.matrix, nil, C.GxB_PLUS_FIRST_FP64, u.matrix, against.matrix, pull))
		} else {
			check(C.GrB_mxm(w.matrix, mask.matrix, nil, C.GxB_PLUS_FIRST_FP64, u.matrix, along.matrix, push))
		}
	}
	paths, levels := batch(), []*Object{batch()}
	check(C.GrB_Matrix_assign_FP64(paths.matrix, nil, nil, 0, C.GrB_ALL, rows, C.GrB_ALL, g.n, nil))
	for row, source := range sources {
		levels[0].Set(uint32(row), source, 1)
	}
	for level := levels[0]; level.Stored() > 0; level = levels[len(levels)-1] {
		check(C.GrB_Matrix_assign(paths.matrix, nil, C.GrB_PLUS_FP64, level.matrix, C.GrB_ALL, rows, C.GrB_ALL, g.n, nil))
		next := batch()
		step(next, paths, level, g.out, g.in, C.GrB_DESC_RC, C.GrB_DESC_RCT1)
		levels = append(levels, next)
	}
	share, sum, dependency := batch(), batch(), batch()
	check(C.GrB_Matrix_assign_FP64(dependency.matrix, nil, nil, 0, C.GrB_ALL, rows, C.GrB_ALL, g.n, nil))
	for d := len(levels) - 2; d > 1; d-- {
		check(C.GrB_Matrix_apply(share.matrix, nil, nil, C.GrB_MINV_FP64, levels[d].matrix, nil))
		check(C.GrB_Matrix_eWiseAdd_BinaryOp(share.matrix, nil, nil, C.GrB_PLUS_FP64, share.matrix, sum.matrix, nil))
		step(sum, levels[d-1], share, g.in, g.out, C.GrB_DESC_RS, C.GrB_DESC_RST1)
		check(C.GrB_Matrix_eWiseMult_BinaryOp(dependency.matrix, nil, C.GrB_PLUS_FP64, C.GrB_TIMES_FP64, sum.matrix, levels[d-1].matrix, nil))
	}
	check(C.GrB_Matrix_reduce_Monoid(scores.vector, nil, C.GrB_PLUS_FP64, C.GrB_PLUS_MONOID_FP64, dependency.matrix, C.GrB_DESC_T0))
}
