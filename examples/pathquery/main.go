// Pathquery prints the vertices that a source reaches without taking two toll
// edges in a row: the regular path query (free | toll free)* toll?. A graph file
// has no labels, so a quarter of the edges are given a toll.
//
// Each label is a matrix, and each state of the query's automaton has a frontier.
// For each transition from state p to state q:
//
//	next[q]⟨¬visited[q]⟩ += frontier[p] ∨.∧ A[label]
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

const free, toll = 0, 1

func labelOf(from, to uint32) int {
	if (from+to)%4 == 0 {
		return toll
	}
	return free
}

// The automaton starts in state 0, is in state 1 after a toll, and accepts in both.
const states = 2

var transitions = []struct{ from, label, to int }{{0, free, 0}, {0, toll, 1}, {1, free, 0}}

// byLabel splits a into matrices that share its vectors.
func byLabel(ctx context.Context, a *semiring.Matrix) (edges [2]*semiring.Matrix, err error) {
	for label := range edges {
		edges[label], err = a.Select(ctx, func(from, to uint32) bool { return labelOf(from, to) == label })
		if err != nil {
			break
		}
	}
	return edges, err
}

// query appends to dst the ends of the paths from source that the automaton accepts.
func query(ctx context.Context, edges [2]*semiring.Matrix, source uint32, dst []uint32) ([]uint32, error) {
	var frontier, next, visited [states]*semiring.Vector
	for state := range states {
		frontier[state], next[state], visited[state] = edges[0].NewVector(), edges[0].NewVector(), edges[0].NewVector()
		defer program.Close(frontier[state], next[state], visited[state])
	}

	loop := semiring.NewLoop(ctx)
	loop.Set(frontier[0], source)
	for loop.Any(frontier[0]) || loop.Any(frontier[1]) {
		for state := range states {
			loop.Or(visited[state], visited[state], frontier[state])
			loop.Clear(next[state])
		}
		for _, t := range transitions {
			loop.VxM(next[t.to], frontier[t.from], edges[t.label], semiring.Not(visited[t.to]).Accumulate())
		}
		frontier, next = next, frontier
	}
	loop.Or(visited[0], visited[0], visited[1])
	return loop.AppendIndices(dst, visited[0]), loop.Err()
}

func main() {
	program.Main(program.Needs{Vertices: []string{"SOURCE"}}, func(ctx context.Context, in program.Input) error {
		edges, err := byLabel(ctx, in.A)
		defer program.Close(edges[free], edges[toll])
		if err != nil {
			return err
		}
		ends, err := query(ctx, edges, in.Vertices[0], nil)
		return program.PrintSet(in, ends, err)
	})
}
