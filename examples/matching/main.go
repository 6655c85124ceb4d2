// Matching prints a maximum matching between the rows and the columns of the
// matrix: as many edges as possible, of which no two leave or enter one vertex.
//
// After a greedy start, each phase grows a tree of alternating paths from every
// unmatched row at once, and flips one path in each tree that finds an unmatched
// column. That is the MS-BFS of Azad and Buluç (IPDPS 2016).
//
//	(cols, parent)⟨¬seen, replace⟩ = rows any.parent A
//	seen = seen ∨ cols;  rows = the mates of cols
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

const none = semiring.NoVertex

// forest is a matching, and the trees of one phase.
type forest struct {
	colOf, rowOf []uint32 // the mates of rows and of columns
	rootOf       []uint32 // for a row in a tree
	parentOf     []uint32 // for a column in a tree
	rows         []uint32 // the next level
	flips        int
}

func newForest(m *matrix.Matrix) *forest {
	return &forest{
		colOf: make([]uint32, m.Rows()), rootOf: make([]uint32, m.Rows()),
		rowOf: make([]uint32, m.Cols()), parentOf: make([]uint32, m.Cols()),
	}
}

func (f *forest) matchGreedily(m *matrix.Matrix) {
	for col := range f.rowOf {
		f.rowOf[col] = none
	}
	for row := range uint32(len(f.colOf)) {
		f.colOf[row] = none
		for _, col := range m.Row(row) {
			if f.rowOf[col] == none {
				f.colOf[row], f.rowOf[col] = col, row
				break
			}
		}
	}
}

// plant starts a phase.
func (f *forest) plant() {
	f.rows, f.flips = f.rows[:0], 0
	for row, col := range f.colOf {
		if col == none {
			f.rootOf[row] = uint32(row)
			f.rows = append(f.rows, uint32(row))
		}
	}
}

// growing reports whether the tree of a row has yet to flip a path.
func (f *forest) growing(row uint32) bool { return f.colOf[f.rootOf[row]] == none }

// reach adds a new column to the growing tree of a row.
func (f *forest) reach(row, col uint32) {
	f.parentOf[col] = row
	if mate := f.rowOf[col]; mate != none {
		f.rootOf[mate] = f.rootOf[row]
		f.rows = append(f.rows, mate)
		return
	}
	f.flips++
	for col != none {
		row = f.parentOf[col]
		f.rowOf[col] = row
		f.colOf[row], col = col, f.colOf[row]
	}
}

// match leaves a maximum matching in f.
func match(ctx context.Context, a *semiring.Matrix, f *forest) error {
	rows, cols, seen := a.Rows().NewVector(), a.Cols().NewVector(), a.Cols().NewVector()
	parent := a.Cols().NewValues(1, none)
	defer program.Close(rows, cols, seen, parent)
	var reached []semiring.Element[uint32]

	loop := semiring.NewLoop(ctx)
	f.matchGreedily(a.Host())
	for again := true; again; again = f.flips > 0 {
		f.plant()
		loop.Clear(seen)
		for len(f.rows) > 0 && loop.Err() == nil {
			loop.Clear(rows)
			loop.Set(rows, slices.DeleteFunc(f.rows, func(row uint32) bool { return !f.growing(row) })...)
			loop.VxM(cols, rows, a, semiring.Not(seen).Replace(), semiring.AnyParent(parent))
			loop.Or(seen, seen, cols)
			var err error
			reached, err = parent.Gather(reached[:0], cols)
			loop.Check(err)
			f.rows = f.rows[:0]
			for _, e := range reached {
				if f.growing(e.Value) {
					f.reach(e.Value, e.Index)
				}
			}
		}
	}
	return loop.Err()
}

func main() {
	program.Main(program.Needs{}, func(ctx context.Context, in program.Input) error {
		f := newForest(in.A.Host())
		if err := match(ctx, in.A, f); err != nil {
			return err
		}
		for row, col := range f.colOf {
			if col != none {
				fmt.Fprintf(in.Out, "%s\t%s\n", in.Names.Name(uint32(row)), in.Names.Name(col))
			}
		}
		return nil
	})
}
