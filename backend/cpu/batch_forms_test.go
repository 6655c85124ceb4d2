package cpu

import (
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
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
// by lane after each product that allows it.
func ByLane(options ...Option) backend.Backend {
	return &bentBatches{Sharing(options...), batchCosts{lane: 1}}
}

// Sharing returns a backend that spreads all work over its threads.
func Sharing(options ...Option) *Backend {
	return New(append(options, withCosts(func(c *costs) { c.share = 0 }))...)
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
