package cpu

import (
	"errors"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix/reorder"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestSweepServesAMeshUnlessSwitchedOff(t *testing.T) {
	m := testgraph.Matrix(t, "grid:40x30")
	order, err := reorder.RCM(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	space := backend.Space{Len: m.Rows(), Order: order}
	layout := backend.Layout{Hints: backend.Hints{MaxMemory: 1 << 30}, Rows: space, Cols: space}
	var farness [2][]uint64
	for k, b := range []*Backend{New(), New(Without(EliminationSweep))} {
		l, err := b.Load(t.Context(), m, layout)
		if err != nil {
			t.Fatal(err)
		}
		farness[k] = make([]uint64, m.Rows())
		s := backend.Searches{Walk: backend.Walk{MaxDepth: backend.NoLimit}, ByTarget: backend.Sums{Farness: farness[k]}}
		for v := range uint32(m.Rows() / 2) {
			s.Sources = append(s.Sources, 2*v)
		}
		err = l.(*loaded).SumDirectly(t.Context(), s)
		if declined := errors.Is(err, backend.ErrSkip); declined != (k == 1) {
			t.Fatalf("backend %d: got %v", k, err)
		} else if declined {
			err = l.(*loaded).FixedPointEach(t.Context(), s)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(farness[0], farness[1]) {
		t.Error("the sweep and the searches disagree")
	}
}
