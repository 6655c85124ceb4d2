package numeric

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/guard"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/word"
)

// trial draws arrays that end at a guard page, and groups that reach their ends.
type trial struct {
	*testing.T
	*rand.Rand
	set *Set
	typ backend.Type
	n   int
}

func eachTrial(t *testing.T, do func(trial)) {
	for _, set := range isa.Available() {
		t.Run(set.String(), func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for typ := range types {
				for _, n := range []int{1, 7, 64, 131, 300, 449} {
					do(trial{t, random, For(set), typ, n})
				}
			}
		})
	}
}

func (t trial) number() backend.Word {
	if t.typ == backend.Float64 {
		return math.Float64bits(float64(t.IntN(9)) - 4.5)
	}
	return t.typ.Convert(backend.Uint64, []uint64{t.Uint64(), t.Uint64N(3), -t.Uint64N(3)}[t.IntN(3)])
}

func (t trial) term(constant bool) Term {
	if constant {
		return Term{Constant: t.number()}
	}
	x := Term{Data: guard.Copy(t, make([]byte, t.n*t.typ.Size()))}
	for i := range t.n {
		t.store(x, i, t.number())
	}
	return x
}

func (t trial) at(x Term, i int) backend.Word {
	switch {
	case x.Data == nil:
		return x.Constant
	case t.typ.Size() == 4:
		return backend.Word(word.Cast[uint32](x.Data)[i])
	}
	return word.Cast[uint64](x.Data)[i]
}

func (t trial) store(x Term, i int, w backend.Word) {
	if t.typ.Size() == 4 {
		word.Cast[uint32](x.Data)[i] = uint32(w)
	} else {
		word.Cast[uint64](x.Data)[i] = w
	}
}

// groups draws full, empty, dense and sparse ones, which need not be aligned.
func (t trial) groups() (groups []Group) {
	for at := t.IntN(3); at < t.n; at += 64 + t.IntN(2) {
		mask := []uint64{^uint64(0), 0, t.Uint64(), t.Uint64() & t.Uint64() & t.Uint64(), 1 << t.IntN(64)}[t.IntN(5)]
		groups = append(groups, Group{At: at, Bits: mask & (1<<(t.n-at) - 1)})
	}
	return guard.Copy(t, groups)
}

func TestCompute(t *testing.T) {
	eachTrial(t, func(t trial) {
		for operator := range arithmetics {
			for constants := range 4 {
				groups, out, x, y := t.groups(), t.term(false), t.term(constants&1 != 0), t.term(constants&2 != 0)
				want := Term{Data: slices.Clone(out.Data)}
				for i := range each(groups).all {
					t.store(want, i, operator.Apply(t.typ, t.at(x, i), t.at(y, i)))
				}
				t.set.Compute(t.typ, operator, groups, out.Data, x, y)
				if !slices.Equal(out.Data, want.Data) {
					t.Errorf("arithmetic %d on %d of %v, constants %b", operator, t.n, t.typ, constants)
				}
			}
		}
	})
}

func TestCompare(t *testing.T) {
	eachTrial(t, func(t trial) {
		for relation := range backend.AtLeast + 1 {
			for constants := range 3 {
				groups, x, y := t.groups(), t.term(constants == 1), t.term(constants == 2)
				for i := 0; t.typ == backend.Float64 && x.Data != nil && i < t.n; i += 5 {
					t.store(x, i, math.Float64bits(math.NaN()))
				}
				want := slices.Clone(groups)
				for k, g := range groups {
					for rest := g.Bits; rest != 0; rest &= rest - 1 {
						if i := g.At + bits.TrailingZeros64(rest); !relation.Holds(t.typ, t.at(x, i), t.at(y, i)) {
							want[k].Bits ^= rest & -rest
						}
					}
				}
				t.set.Compare(t.typ, relation, groups, x, y)
				if !slices.Equal(groups, want) {
					t.Errorf("relation %d on %d of %v, constants %b: got %x, want %x", relation, t.n, t.typ, constants, groups, want)
				}
			}
		}
	})
}

func TestSumRows(t *testing.T) {
	eachTrial(t, func(t trial) {
		rows := Rows{Offsets: []int64{0}}
		for range t.n {
			for range 1 + t.IntN(20) {
				rows.Indices = append(rows.Indices, uint32(t.IntN(t.n)))
			}
			rows.Offsets = append(rows.Offsets, int64(len(rows.Indices)))
		}
		rows = Rows{guard.Copy(t, rows.Offsets), guard.Copy(t, rows.Indices)}
		for sum := range backend.Max + 1 {
			groups, x, y := t.groups(), t.term(false), t.term(false)
			want := Term{Data: slices.Clone(y.Data)}
			for v := range each(groups).all {
				for _, u := range rows.Row(v) {
					t.store(want, v, sum.Apply(t.typ, t.at(want, v), t.at(x, int(u))))
				}
			}
			t.set.SumRows(t.typ, sum, groups, y.Data, rows, x)
			if !slices.Equal(y.Data, want.Data) {
				t.Errorf("sum %d of %d rows of %v", sum, t.n, t.typ)
			}
		}
	})
}
