package cpu

import (
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// bentBatches is a backend whose batches have other costs.
type bentBatches struct {
	*Backend
	costs batchCosts
}

func (b *bentBatches) NewVector(s backend.Space, width int) (backend.Vector, error) {
	v, err := b.Backend.NewVector(s, width)
	if w, ok := v.(*batch); ok {
		w.costs = &b.costs
	}
	return v, err
}

// ByLane returns a backend that spreads all work over its threads, and stores batches
// by lane for each product that allows it.
func ByLane(options ...Option) backend.Backend {
	return &bentBatches{Sharing(options...), batchCosts{lane: 1, convert: 1e-9}}
}

// Sharing returns a backend that spreads all work over its threads.
func Sharing(options ...Option) *Backend {
	return New(append(options, withCosts(func(c *costs) { c.share = 0 }))...)
}

// Scattered searches of a grid seldom meet, and those from one vertex always do.
func TestBatchesGoByLaneWhereLanesSeldomMeet(t *testing.T) {
	const side, width = 200, 32
	a, err := semiring.Load(t.Context(), New(WithThreads(1)), testgraph.Matrix(t, "grid:200x200"))
	if err != nil {
		t.Fatal(err)
	}
	for spacing, want := range map[uint32]semiring.Kernel{0: "push", side * side / width: "push-lanes"} {
		sources := make([]uint32, width)
		for lane := range sources {
			sources[lane] = uint32(lane) * spacing
		}
		frontier, visited, loop := a.NewBatch(width, sources...), a.NewBatch(width), semiring.NewLoop(t.Context())
		for range side / 2 {
			loop.Or(visited, visited, frontier)
			loop.VxM(frontier, frontier, a, semiring.Not(visited).Replace())
		}
		if frontier.Kernel() != want || loop.Err() != nil {
			t.Errorf("sources %d apart: ran %q, not %q: %v", spacing, frontier.Kernel(), want, loop.Err())
		}
	}
}

func TestBatchesConformInEachForm(t *testing.T) {
	options := backendtest.Options{Only: []string{"batch", "extras", "lanes", "loop", "cancel", "concurrent"}, Effort: 0.5}
	if testing.Short() {
		options.Effort = 0.1
	}
	for k, b := range []backend.Backend{ByLane(WithThreads(1)), ByLane(WithThreads(3), WithInstructions(PureGo))} {
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			options.Seed = uint64(k)
			if err := backendtest.Check(t.Context(), b, options); err != nil {
				t.Fatal(err)
			}
		})
	}
}
