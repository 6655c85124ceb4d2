package multi

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"
)

// surveyBytes is a survey's memory for each vertex, while it is built.
const surveyBytes = 48

const none = math.MaxUint32

// survey says which sources to batch together, and what a batch can reach.
type survey struct {
	// sequence lists the vertices so that neighbours in it make a good batch,
	// and rank is its inverse.
	sequence, rank []uint32
	// deep tells that only sources close to each other make a good batch.
	deep bool
	// component numbers each vertex's weak component, if they are kept apart.
	component []uint32
	// The scope of the components before c is members[:before[c].members].
	members []uint32
	before  []extent
}

type extent struct {
	members int
	arcs    int64
}

func newSurvey(ctx context.Context, g *graph, use Shortcuts) (*survey, error) {
	s := &survey{rank: make([]uint32, g.n)}
	var components int
	var both errgroup.Group
	if use.Components {
		both.Go(func() (err error) {
			s.component, components, err = labelComponents(ctx, g)
			return err
		})
	}
	both.Go(func() (err error) {
		if use.Nearby {
			s.sequence, s.deep, err = nearbySequence(ctx, g)
		} else {
			s.sequence = allVertices(g.n)
		}
		return err
	})
	if err := both.Wait(); err != nil {
		return nil, err
	}
	if use.Components {
		componentOf := func(v uint32) uint32 { return s.component[v] }
		s.sequence = groupBy(s.sequence, components, componentOf)
		s.members = groupBy(g.whole.vertices, components, componentOf)
		s.before = make([]extent, components+1)
		for _, v := range s.members {
			s.before[s.component[v]+1].members++
			s.before[s.component[v]+1].arcs += g.in.degree(v)
		}
		for c := range components {
			s.before[c+1].members += s.before[c].members
			s.before[c+1].arcs += s.before[c].arcs
		}
	}
	for place, v := range s.sequence {
		s.rank[v] = uint32(place)
	}
	return s, nil
}

// scope returns what searches from seeds can reach. The survey may be nil.
func (s *survey) scope(g *graph, seeds []uint32) scope {
	if s == nil || s.component == nil {
		return g.whole
	}
	first, last := uint32(none), uint32(0)
	for _, v := range seeds {
		first, last = min(first, s.component[v]), max(last, s.component[v])
	}
	lo, hi := s.before[first], s.before[last+1]
	return scope{s.members[lo.members:hi.members], hi.arcs - lo.arcs}
}

func labelComponents(ctx context.Context, g *graph) (labels []uint32, count int, err error) {
	labels = make([]uint32, g.n)
	queue, listed, head, sides := make([]uint32, 0, g.n), make([]uint8, g.n), 0, g.sides()
	for root := range uint32(g.n) {
		if listed[root] != 0 {
			continue
		}
		for listed[root], queue = 1, append(queue, root); head < len(queue); head++ {
			if head%vertexGrain == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
			labels[queue[head]] = uint32(count)
			for _, side := range sides {
				queue = appendUnlisted(queue, side.row(queue[head]), listed)
			}
		}
		count++
	}
	return labels, count, nil
}

// groupBy returns vertices in rising order of group, and otherwise as they were.
func groupBy(vertices []uint32, groups int, group func(v uint32) uint32) []uint32 {
	next := make([]uint32, groups+1)
	for _, v := range vertices {
		next[group(v)+1]++
	}
	for k := range groups {
		next[k+1] += next[k]
	}
	grouped := make([]uint32, len(vertices))
	for _, v := range vertices {
		k := group(v)
		grouped[next[k]] = v
		next[k]++
	}
	return grouped
}

func allVertices(n int) []uint32 {
	vertices := make([]uint32, n)
	for v := range vertices {
		vertices[v] = uint32(v)
	}
	return vertices
}
