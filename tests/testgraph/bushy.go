package testgraph

import (
	"math/rand/v2"

	"github.com/boolblas/boolblas/matrix"
)

// Bushy draws a graph with all that folding looks for: many components, twins of both
// kinds, low and high trees on them, loops and lone vertices. Half of the graphs have
// one-way edges. Core is the number of vertices before twins and trees are added.
func Bushy(random *rand.Rand, core int) *matrix.Matrix {
	s := &sketch{Rand: random, n: core, directed: random.IntN(2) == 0}
	reach := 1 + s.IntN(core)>>(s.IntN(2)*6) // short links make it deep
	for range core * s.IntN(8) / 2 {
		u := s.IntN(core)
		s.link(u, (u+1+s.IntN(reach))%core)
	}
	for range s.IntN(min(core, 100) + 2) {
		s.twin(s.n - 1 - s.IntN(1+s.IntN(s.n)))
	}
	for range s.IntN(core + 8) {
		if s.IntN(10) > 0 {
			s.link(s.n, s.n-1-s.IntN(1+s.IntN(s.n))>>(s.IntN(2)*4))
		}
		s.n++
	}
	for range s.IntN(4) {
		v := s.IntN(s.n)
		s.arc(v, v)
	}
	m, _ := matrix.FromEdges(s.n, s.n, s.edges) // all are in range
	return m
}

// sketch is a graph being drawn.
type sketch struct {
	*rand.Rand
	n        int
	edges    []matrix.Edge
	directed bool
}

func (s *sketch) arc(u, v int) {
	s.edges = append(s.edges, matrix.Edge{From: uint32(u), To: uint32(v)})
}

// link joins u and v; if the graph is directed, in any of three ways.
func (s *sketch) link(u, v int) {
	way := 0
	if s.directed {
		way = s.IntN(4)
	}
	if way != 1 {
		s.arc(u, v)
	}
	if way != 2 {
		s.arc(v, u)
	}
}

// twin adds a vertex with the arcs of v.
func (s *sketch) twin(v int) {
	for _, e := range s.edges {
		if int(e.From) == v {
			s.arc(s.n, int(e.To))
		}
		if int(e.To) == v {
			s.arc(int(e.From), s.n)
		}
	}
	if s.IntN(2) == 0 {
		s.link(v, s.n)
	}
	s.n++
}
