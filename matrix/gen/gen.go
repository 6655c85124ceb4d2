// Package gen generates undirected graphs for benchmarks and tests.
//
// A graph depends on its arguments alone, not on the platform or the number of
// threads, and has no loops or repeated edges. Generation uses GOMAXPROCS
// threads. A graph that would not fit in memory is refused with
// [matrix.ErrMemory] before anything is allocated.
package gen

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/boolblas/boolblas/matrix"
)

// maxScale is the last power of two that is a valid number of vertices.
const maxScale = 30

// Options are the settings of FromSpec.
type Options struct {
	// Seed selects one of the random graphs.
	Seed uint64
	// MaxMemory bounds the bytes allocated. Zero means three quarters of the
	// machine's or container's memory.
	MaxMemory int64

	_ [0]func()
}

var scaled = map[string]func(context.Context, int, Options) (*matrix.Matrix, error){
	"kron":  kronecker,
	"urand": uniform,
	"rgg":   geometric,
}

// IsSpec reports whether text starts with a generator's name and a colon. The
// rest may still be wrong.
func IsSpec(text string) bool {
	name, _, found := strings.Cut(text, ":")
	return found && (name == "grid" || scaled[name] != nil)
}

// FromSpec returns the graph that spec names: kron:SCALE for [Kronecker],
// urand:SCALE for [Uniform], rgg:SCALE for [Geometric] or grid:WxH for [Grid].
// grid:WxHxD stacks D such grids, so that vertex (z·H+y)·W+x has up to six
// neighbours. Any other text is a [matrix.ErrArgument].
func FromSpec(ctx context.Context, spec string, o Options) (*matrix.Matrix, error) {
	if !IsSpec(spec) {
		return nil, fmt.Errorf("%w: %q is none of kron:SCALE, urand:SCALE, rgg:SCALE, grid:WxH and grid:WxHxD", matrix.ErrArgument, spec)
	}
	name, size, _ := strings.Cut(spec, ":")
	if generate := scaled[name]; generate != nil {
		scale, err := strconv.Atoi(size)
		if err != nil {
			return nil, fmt.Errorf("%w: %q needs a scale from 0 to %d, as in %s:16", matrix.ErrArgument, spec, maxScale, name)
		}
		return generate(ctx, scale, o)
	}
	texts := strings.Split(size, "x")
	sides := make([]int, len(texts))
	for axis, text := range texts {
		side, err := strconv.Atoi(text)
		if err != nil || len(sides) < 2 || len(sides) > maxSides {
			return nil, fmt.Errorf("%w: %q needs a width and a height, and may have a depth, as in grid:640x480 or grid:40x40x40",
				matrix.ErrArgument, spec)
		}
		sides[axis] = side
	}
	return grid(ctx, sides, o)
}

func checkScale(scale int) error {
	if scale < 0 || scale > maxScale {
		return fmt.Errorf("%w: scale %d is not from 0 to %d; a graph has 2^scale vertices", matrix.ErrArgument, scale, maxScale)
	}
	return nil
}
