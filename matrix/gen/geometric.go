package gen

import (
	"context"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// Geometric returns a random geometric graph as the 10th DIMACS Challenge
// defines them: n = 2^scale points in the unit square, joined where they are
// closer than 0.55·√(ln n / n). Vertices are numbered in strips across the
// square, so neighbours have near numbers.
func Geometric(ctx context.Context, scale int, seed uint64) (*matrix.Matrix, error) {
	return geometric(ctx, scale, Options{Seed: seed})
}

func geometric(ctx context.Context, scale int, o Options) (*matrix.Matrix, error) {
	if err := checkScale(scale); err != nil {
		return nil, err
	}
	n := 1 << scale
	degree := math.Pi * squaredRadius(scale) * float64(n)
	if err := memory.Check(fmt.Sprintf("rgg:%d", scale), (4*degree+8+8+4)*float64(n), o.MaxMemory); err != nil {
		return nil, err
	}
	p, err := scatter(ctx, scale, newRandom(o.Seed))
	if err != nil {
		return nil, err
	}
	return fromRows(ctx, n, p.appendNeighbours)
}

func squaredRadius(scale int) float64 { return math.Ldexp(0.55*0.55*math.Ln2*float64(scale), -scale) }

// coordinateBits lets a squared distance fit in an int64. Coordinates are
// integers because platforms round fused floating-point operations differently.
const coordinateBits = 31

type point struct{ x, y int32 }

// plane holds points sorted into side×side cells, each at least a radius wide.
type plane struct {
	side, squaredRadius int64
	starts              []uint32
	points              []point
}

func scatter(ctx context.Context, scale int, start random) (*plane, error) {
	p := &plane{side: 1, points: make([]point, 1<<scale)}
	if scale > 0 {
		p.side = int64(1 / math.Sqrt(squaredRadius(scale)))
		p.squaredRadius = int64(math.Ldexp(squaredRadius(scale), 2*coordinateBits))
	}
	eachPoint := func(do func(cell int64, q point)) {
		r := start
		for i := range p.points {
			if i%rowGrain == 0 && ctx.Err() != nil {
				return
			}
			draw := r.next()
			q := point{int32(draw & math.MaxInt32), int32(draw >> 33)}
			do(p.strip(q.y)*p.side+p.strip(q.x), q)
		}
	}
	p.starts = memory.Make[uint32](int(p.side*p.side) + 2)
	eachPoint(func(cell int64, _ point) { p.starts[cell+2]++ })
	for cell := 1; cell < len(p.starts); cell++ {
		p.starts[cell] += p.starts[cell-1]
	}
	eachPoint(func(cell int64, q point) {
		p.points[p.starts[cell+1]] = q
		p.starts[cell+1]++
	})
	return p, ctx.Err()
}

func (p *plane) strip(coordinate int32) int64 { return int64(coordinate) * p.side >> coordinateBits }

func (p *plane) appendNeighbours(row []uint32, v int) []uint32 {
	q := p.points[v]
	x, y := p.strip(q.x), p.strip(q.y)
	for strip := max(y-1, 0); strip < min(y+2, p.side); strip++ {
		lo, hi := p.starts[strip*p.side+max(x-1, 0)], p.starts[strip*p.side+min(x+2, p.side)]
		for u := lo; u < hi; u++ {
			dx, dy := int64(p.points[u].x-q.x), int64(p.points[u].y-q.y)
			far := 1 + (dx*dx+dy*dy-p.squaredRadius)>>63 // not a branch, which would be unpredictable
			if u != uint32(v) {
				row = append(row, u)[:len(row)+1-int(far)]
			}
		}
	}
	return row
}
