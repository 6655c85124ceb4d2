package algorithms

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

const (
	// walkLevels is the most levels that are bounded by counting walks.
	walkLevels = 8
	// roundingSlack keeps a ceiling above a score that was rounded differently.
	roundingSlack = 1 + 1e-12
)

// reachBounds bounds how many vertices each one reaches, by two searches from a
// hub. The hub's strong component, the core, gets the exact number.
type reachBounds struct {
	fromHub, toHub []int32 // levels
	below, above   int     // how many of each are not Unreached
}

func boundReach(ctx context.Context, a *semiring.Matrix, transposed bool) (reachBounds, error) {
	m := a.Host()
	reversed := m.Transpose()
	hub, most := uint32(0), 0
	for v := range uint32(min(m.Rows(), m.Cols())) {
		if degree := min(len(m.Row(v)), len(reversed.Row(v))); degree > most {
			hub, most = v, degree
		}
	}
	from, err := BFS(ctx, a, []uint32{hub}, BFSOptions{Transposed: transposed})
	to := from
	if err == nil && !m.Symmetric() {
		to, err = BFS(ctx, a, []uint32{hub}, BFSOptions{Transposed: !transposed})
	}
	if err != nil {
		return reachBounds{}, err
	}
	return reachBounds{from.Levels, to.Levels, from.Reached, to.Reached}, nil
}

func (b *reachBounds) inCore(v uint32) bool {
	return b.fromHub[v] != semiring.Unreached && b.toHub[v] != semiring.Unreached
}

// of returns the least and the most other vertices that v can reach.
func (b *reachBounds) of(v int) (least, most int64) {
	most = int64(len(b.toHub) - 1)
	if b.toHub[v] != semiring.Unreached {
		least = int64(b.below - 1)
	} else {
		most -= int64(b.above)
	}
	if b.fromHub[v] != semiring.Unreached {
		most = min(most, int64(b.below-1))
	}
	return least, most
}

// scoreCeilings returns a score that each vertex cannot exceed. No more vertices
// lie at distance d than there are walks of length d, so the best case fills the
// levels up to those counts: the neighbourhood bound of Bergamini et al.
func scoreCeilings(ctx context.Context, a *semiring.Matrix, transposed bool, reach reachBounds, by Ranking) ([]float64, error) {
	m := a.Host()
	if transposed {
		m = m.Transpose()
	}
	n, undirected := m.Rows(), m.Symmetric()
	offsets, indices := m.CSR()
	ceiling, placed, farness := make([]float64, n), make([]uint32, n), make([]int64, n)
	walks, shorter := make([]int64, n), make([]int64, n)
	for v := range walks {
		walks[v], shorter[v] = offsets[v+1]-offsets[v], 1
	}
	maxDegree := slices.Max(walks)
	for d := int64(1); ctx.Err() == nil; d++ {
		last := d > walkLevels || slices.Max(walks) > math.MaxInt64/(maxDegree+1)
		open := false
		for v, count := range walks {
			least, most := reach.of(v)
			lo := int64(placed[v])
			if last || count > most-lo {
				count = most - lo
			}
			hi := lo + count
			if by.Harmonic {
				ceiling[v] += roundingSlack * float64(count) / float64(d)
			} else if count > 0 && hi >= least {
				// Each convention is monotonic or convex in r, so highest at an end.
				for _, r := range [...]int64{max(lo+1, least), hi} {
					score := by.Convention.score(float64(r), float64(farness[v]+d*(r-lo)), n)
					ceiling[v] = max(ceiling[v], roundingSlack*score)
				}
			}
			placed[v], farness[v] = uint32(hi), farness[v]+d*count
			open = open || count > 0 && hi < most
		}
		if !open {
			return ceiling, nil
		}
		for v := range walks {
			row, longer := indices[offsets[v]:offsets[v+1]], int64(0)
			for _, w := range row {
				longer += walks[w]
			}
			if undirected { // leave out the walks that turn straight back
				longer -= shorter[v] * (int64(len(row)) - min(d-1, 1))
			}
			shorter[v] = longer
		}
		walks, shorter = shorter, walks
	}
	return nil, ctx.Err()
}
