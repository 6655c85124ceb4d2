//go:build linux && (amd64 || arm64)

package cuda

import (
	"math/rand/v2"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
)

func TestMeetFindsAShortestPath(t *testing.T) {
	useDevice(t, schedules[2])
	grid, err := gen.Grid(t.Context(), 9, 7)
	must(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	for k, m := range []*matrix.Matrix{grid, grid, path(t, 30), randomGraph(t, 200, 300), randomGraph(t, 200, 301), randomGraph(t, 3, 0)} {
		b := open(t, Options{})
		if k%2 == 1 {
			b.timeSlice = 0 // yield at each level
		}
		order, err := b.Order(t.Context(), m, backend.Hints{})
		must(t, err)
		space := backend.Space{Len: m.Rows(), Order: order}
		l, err := b.load(t.Context(), m, backend.Layout{Hints: backend.Hints{MaxMemory: 1 << 30}, Rows: space, Cols: space}, b.options)
		must(t, err)
		for range 12 {
			from, to := random.Uint32N(uint32(m.Rows())), random.Uint32N(uint32(m.Rows()))
			found, _, err := l.Meet(t.Context(), from, to)
			must(t, err)
			equal(t, "edges of the path", int32(len(found)-1), levelsOnHost(m, from)[to])
			for i, v := range found {
				if i == 0 && v != from || i > 0 && !m.Has(found[i-1], v) || i == len(found)-1 && v != to {
					t.Errorf("%v is no path from %d to %d", found, from, to)
				}
			}
		}
		must(t, l.Close())
	}
}
