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
	// rows is the next level, and matched the roots of the trees that have flipped a path.
	rows, matched []uint32
	reached       []semiring.Element[uint32]
}

func newForest(m *matrix.Matrix) *forest {
	return &forest{
		colOf: make([]uint32, m.Rows()), rootOf: make([]uint32, m.Rows()),
		rowOf: make([]uint32, m.Cols()), parentOf: make([]uint32, m.Cols()),
	}
}

// matchGreedily leaves the unmatched rows in f.rows, as roots.
func (f *forest) matchGreedily(m *matrix.Matrix) {
	f.rows = f.rows[:0]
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
		if f.colOf[row] == none {
			f.rootOf[row] = row
			f.rows = append(f.rows, row)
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
	f.matched = append(f.matched, f.rootOf[row])
	for col != none {
		row = f.parentOf[col]
		f.rowOf[col] = row
		f.colOf[row], col = col, f.colOf[row]
	}
}

// grow adds a level of columns to the trees, and leaves their mates in f.rows.
func (f *forest) grow(parent *semiring.Values, cols *semiring.Vector) (err error) {
	f.reached, err = parent.Gather(f.reached[:0], cols)
	f.rows = f.rows[:0]
	for _, e := range f.reached {
		if f.growing(e.Value) {
			f.reach(e.Value, e.Index)
		}
	}
	f.rows = slices.DeleteFunc(f.rows, func(row uint32) bool { return !f.growing(row) })
	return err
}

// match leaves a maximum matching in f.
func match(ctx context.Context, a *semiring.Matrix, f *forest) error {
	f.matchGreedily(a.Host())
	roots, rows := a.Rows().NewVector(f.rows...), a.Rows().NewVector()
	cols, seen, parent := a.Cols().NewVector(), a.Cols().NewVector(), a.Cols().NewValues(1, none)
	defer program.Close(roots, rows, cols, seen, parent)

	loop := semiring.NewLoop(ctx)
	for again := true; again; again = len(f.matched) > 0 {
		f.matched = f.matched[:0]
		loop.Clear(seen)
		loop.Copy(rows, roots)
		for loop.Any(rows) {
			loop.VxM(cols, rows, a, semiring.Not(seen).Replace(), semiring.AnyParent(parent))
			loop.Or(seen, seen, cols)
			loop.Check(f.grow(parent, cols))
			loop.Clear(rows)
			loop.Set(rows, f.rows...)
		}
		loop.Check(roots.Unset(f.matched...))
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
