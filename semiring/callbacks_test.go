package semiring_test

import (
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

// A search must keep to the wall that it was given, whatever a callback does to that vector.
func TestCallbacksMayChangeBlocked(t *testing.T) {
	const side = 40
	grid := must(gen.Grid(t.Context(), side, side))
	var wall []uint32
	for y := range uint32(side - 1) {
		wall = append(wall, side*y+side/2)
	}
	changes := map[string]func(v *semiring.Vector) error{
		"clear": (*semiring.Vector).Clear,
		"fill":  func(v *semiring.Vector) error { return semiring.Fill(v) },
		"close": (*semiring.Vector).Close,
	}
	for _, b := range []backend.Backend{cpu.New(), reference.Backend{}} {
		a := load(t, b, grid, semiring.ExpectSearches(1000))
		want := make([]int32, grid.Rows())
		must(semiring.FixedPoint(t.Context(), a, semiring.Search{Sources: []uint32{0}, Blocked: a.NewVector(wall...), Levels: want}))
		if corner := want[side-1]; corner != 3*(side-1) {
			t.Fatalf("the way round the wall takes %d steps", corner)
		}

		for name, change := range changes {
			blocked, levels := a.NewVector(wall...), make([]int32, grid.Rows())
			must(semiring.FixedPoint(t.Context(), a, semiring.Search{
				Sources: []uint32{0}, Blocked: blocked, Levels: levels, Parents: make([]uint32, grid.Rows()),
				Trace: func(semiring.Step) { expectError(t, name, change(blocked), nil) },
			}))
			if !slices.Equal(levels, want) {
				t.Errorf("%T: %s in Trace changed the levels", b, name)
			}

			blocked = a.NewVector(wall...)
			err := semiring.FixedPointEach(t.Context(), a, semiring.Searches{
				Sources: make([]uint32, 8), Blocked: blocked,
				Levels: func(k int, levels []int32) error {
					if !slices.Equal(levels, want) {
						t.Errorf("%T: %s in Levels changed search %d", b, name, k)
					}
					return change(blocked)
				},
			})
			expectError(t, name, err, nil)
		}
	}
}
