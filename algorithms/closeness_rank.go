package algorithms

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// Ranking says which score puts vertices in order: the highest first, and of
// equal ones the lower vertex. The zero value is the default closeness.
type Ranking struct {
	// Convention is the formula for closeness.
	Convention Convention
	// Harmonic ranks by the sum of inverse distances instead.
	Harmonic bool

	_ struct{}
}

func (by Ranking) check(k int) error {
	if k < 0 {
		return fmt.Errorf("%w: cannot rank the top %d", semiring.ErrArgument, k)
	}
	return by.Convention.check()
}

func (by Ranking) score(c *Centrality, row int) float64 {
	if by.Harmonic {
		return c.Harmonic[row]
	}
	return by.Convention.score(float64(c.Reached[row]), float64(c.Farness[row]), c.GraphSize)
}

// Top returns the first k rows of c in the order of the ranking, or all of them
// if there are fewer.
func (c *Centrality) Top(k int, by Ranking) (*Centrality, error) {
	if err := by.check(k); err != nil {
		return nil, err
	}
	if by.Harmonic && c.Harmonic == nil {
		return nil, fmt.Errorf("%w: cannot rank by harmonic sums that were not computed", semiring.ErrArgument)
	}
	return c.top(k, by), nil
}

func (c *Centrality) top(k int, by Ranking) *Centrality {
	scores := make([]float64, len(c.Vertices))
	for row := range scores {
		scores[row] = by.score(c, row)
	}
	return c.rows(first(k, allVertices(len(scores)), func(i, j uint32) int {
		return cmp.Or(cmp.Compare(scores[j], scores[i]), cmp.Compare(c.Vertices[i], c.Vertices[j]))
	}))
}

// first returns the k lowest items in order, without sorting them all.
func first(k int, items []uint32, compare func(i, j uint32) int) []uint32 {
	var best []uint32
	full := false // best[k-1] is the one to beat
	for _, item := range items {
		if k == 0 || full && compare(item, best[k-1]) >= 0 {
			continue
		}
		best = append(best, item)
		if len(best)/2 == k {
			slices.SortFunc(best, compare)
			best, full = best[:k], true
		}
	}
	slices.SortFunc(best, compare)
	return best[:min(k, len(best))]
}

// rows returns a copy of the given rows.
func (c *Centrality) rows(rows []uint32) *Centrality {
	return &Centrality{
		GraphSize: c.GraphSize, Vertices: pick(c.Vertices, rows),
		Reached: pick(c.Reached, rows), Farness: pick(c.Farness, rows), Harmonic: pick(c.Harmonic, rows),
	}
}

func pick[T any](column []T, rows []uint32) []T {
	if column == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for k, row := range rows {
		picked[k] = column[row]
	}
	return picked
}
