package suitesparse

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// trial is one case, whose operands are made in both libraries.
type trial struct {
	*testing.T
	*rand.Rand
	backend backend.Backend
	name    string
	frees   []func()
}

func (t *trial) run(operation func(*trial)) {
	defer func() {
		if r := recover(); r != nil {
			t.Fatalf("%s: %v\n%s", t.name, r, debug.Stack())
		}
		for _, free := range t.frees {
			free()
		}
	}()
	operation(t)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (t *trial) must(err error) {
	if err != nil {
		t.Fatalf("%s: %v", t.name, err)
	}
}

func (t *trial) size() int {
	sizes := []int{0, 1, 2, 3, 5, 8, 13, 13, 21, 21, 40, 65}
	return sizes[t.IntN(len(sizes))]
}

func (t *trial) keep(o *Object) *Object {
	t.frees = append(t.frees, o.Free)
	return o
}

// scatter gives o random entries, and returns those that are true. Half of all
// objects also store false, which boolblas takes for absent.
func (t *trial) scatter(o *Object) (edges []matrix.Edge) {
	density, falses := []float64{0, 0.03, 0.1, 0.1, 0.3, 0.3, 0.7, 1}[t.IntN(8)], 0.2*float64(t.IntN(2))
	for i := range uint32(o.rows) {
		for j := range uint32(o.cols) {
			if x := t.Float64(); x < density {
				o.Set(i, j, 1)
				edges = append(edges, matrix.Edge{From: i, To: j})
			} else if x < density+falses {
				o.Set(i, j, 0)
			}
		}
	}
	return edges
}

type matrixPair struct {
	ours   *semiring.Matrix
	theirs *Object
}

func (t *trial) matrix(rows, cols int) matrixPair {
	o := t.keep(NewMatrix(Bool, rows, cols))
	a := must(semiring.Load(t.Context(), t.backend, must(matrix.FromEdges(rows, cols, t.scatter(o)))))
	t.frees = append(t.frees, func() { t.must(a.Close()) })
	return matrixPair{a, o}
}

// operandPair is a vector, or a batch and the matrix whose columns are its lanes.
type operandPair struct {
	ours   semiring.Operand
	theirs *Object
}

// operand makes a vector for a width of 0.
func (t *trial) operand(s *semiring.Space, width int) operandPair {
	o := t.object(Bool, s.Len(), width)
	if width == 0 {
		v := s.NewVector()
		for _, e := range t.scatter(o) {
			t.must(v.Set(e.From))
		}
		return operandPair{v, o}
	}
	b := s.NewBatch(width)
	for _, e := range t.scatter(o) {
		t.must(b.Set(int(e.To), e.From))
	}
	return operandPair{b, o}
}

func (t *trial) object(of Type, n, width int) *Object {
	if width == 0 {
		return t.keep(NewVector(of, n))
	}
	return t.keep(NewMatrix(of, n, width))
}

func (t *trial) width() int { return []int{0, 0, 0, 1, 3, 65}[t.IntN(6)] }

func (t *trial) space(n int) *semiring.Space { return t.matrix(n, n).ours.Rows() }

// write draws one of the 12 ways to write into out.
func (t *trial) write(out *Object, ourMask semiring.Masker, theirMask *Object, sum Operator) (options []semiring.Option, c Call) {
	c.Out = out
	switch t.IntN(3) {
	case 1:
		options, c.Mask = append(options, semiring.Mask(ourMask)), theirMask
	case 2:
		options, c.Mask, c.Complement = append(options, semiring.Not(ourMask)), theirMask, true
	}
	if c.Replace = t.IntN(2) == 0; c.Replace {
		options = append(options, semiring.Replace())
	}
	if sum != nil && t.IntN(2) == 0 {
		options, c.Accumulate = append(options, semiring.Accumulate()), sum
	}
	t.name += fmt.Sprintf(" (mask %t, complement %t, replace %t, accumulate %t)", c.Mask != nil, c.Complement, c.Replace, c.Accumulate != nil)
	return options, c
}

func (t *trial) writeOperand(s *semiring.Space, width int, sum Operator) (operandPair, []semiring.Option, Call) {
	w, mask := t.operand(s, width), t.operand(s, width)
	options, c := t.write(w.theirs, mask.ours, mask.theirs, sum)
	return w, options, c
}

func (t *trial) writeMatrix(rows, cols int, sum Operator) ([]semiring.Option, Call) {
	old, mask := t.matrix(rows, cols), t.matrix(rows, cols)
	options, c := t.write(old.theirs, mask.ours, mask.theirs, sum)
	return append(options, semiring.Onto(old.ours)), c
}

func (t *trial) force() semiring.Option { return semiring.Force(semiring.Direction(t.IntN(3))) }

// list draws indices below n, and returns how many. Nil is all of them.
func (t *trial) list(n int, repeats bool) ([]uint32, int) {
	if t.IntN(4) == 0 {
		return nil, n
	}
	list := t.permutation(n)[:t.IntN(n+1)]
	for k := 0; repeats && k < len(list); k += 3 {
		list = append(list, list[t.IntN(len(list))])
	}
	return list, len(list)
}

func (t *trial) permutation(n int) []uint32 {
	p := make([]uint32, n)
	for k, i := range t.Perm(n) {
		p[k] = uint32(i)
	}
	return p
}

func (t *trial) agree(ours map[matrix.Edge]int64, theirs *Object) {
	if want := theirs.Entries(); !maps.Equal(ours, want) {
		t.Fatalf("%s on %s:\nboolblas has  %v\nGraphBLAS has %v", t.name, t.backend.Name(), ours, want)
	}
}

func (t *trial) agreeOnOperand(w operandPair) {
	ours := map[matrix.Edge]int64{}
	switch o := w.ours.(type) {
	case *semiring.Vector:
		for _, i := range must(o.Indices()) {
			ours[matrix.Edge{From: i}] = 1
		}
	case *semiring.Batch:
		for lane, i := range must(o.Read()).All() {
			ours[matrix.Edge{From: i, To: uint32(lane)}] = 1
		}
	}
	t.agree(ours, w.theirs)
}

func (t *trial) agreeOnValues(values *semiring.Values, theirs *Object) {
	ours := map[matrix.Edge]int64{}
	for lane := range theirs.cols {
		for i, value := range must(values.Read(lane)) {
			if value != 0 {
				ours[matrix.Edge{From: uint32(i), To: uint32(lane)}] = int64(value)
			}
		}
	}
	t.agree(ours, theirs)
}

// agreeOnMatrix takes counts, or nil for bits.
func (t *trial) agreeOnMatrix(c *semiring.Matrix, counts []uint32, theirs *Object) {
	if c.Rows().Len() != theirs.rows || c.Cols().Len() != theirs.cols {
		t.Fatalf("%s: the result is a %v, not %d×%d", t.name, c.Host(), theirs.rows, theirs.cols)
	}
	ours := map[matrix.Edge]int64{}
	for i, j := range c.Host().All() {
		value := int64(1)
		if counts != nil {
			value = int64(counts[len(ours)])
		}
		ours[matrix.Edge{From: i, To: j}] = value
	}
	t.agree(ours, theirs)
	t.must(c.Close())
}
