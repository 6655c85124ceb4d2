package semiring_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// docs/traversals.md quotes this file.

var (
	ctx  = context.Background()
	cpus = cpu.New()
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// graph loads the n×n matrix with the given edges.
func graph(n int, edges [][2]uint32, options ...semiring.LoadOption) *semiring.Matrix {
	var b matrix.Builder
	for _, e := range edges {
		b.Add(e[0], e[1])
	}
	m, err := b.Build(ctx, n, n)
	check(err)
	a, err := semiring.Load(ctx, cpus, m, options...)
	check(err)
	return a
}

func list(v *semiring.Vector) []uint32 {
	indices, err := v.Indices()
	check(err)
	return indices
}

// roads has a short way from 0 to 5, through 1, and a long one.
var roads = [][2]uint32{{0, 1}, {1, 5}, {0, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}}

func ExampleVxM() {
	a := graph(6, roads)
	defer a.Close()
	u, w := a.NewVector(0), a.NewVector()
	check(semiring.VxM(ctx, w, u, a))
	fmt.Println("from 0:", list(w))
	check(semiring.MxV(ctx, w, a, u))
	fmt.Println("into 0:", list(w))
	// Output:
	// from 0: [1 2]
	// into 0: [5]
}

// A breadth-first search is a masked product in a loop.
func Example() {
	a := graph(6, roads)
	defer a.Close()
	frontier, visited := a.NewVector(0), a.NewVector()
	loop := semiring.NewLoop(ctx)
	for loop.Any(frontier) {
		fmt.Println(list(frontier))
		loop.Or(visited, visited, frontier)
		// frontier⟨¬visited, replace⟩ = frontier ∨.∧ A
		loop.VxM(frontier, frontier, a, semiring.Not(visited).Replace())
	}
	check(loop.Err())
	// Output:
	// [0]
	// [1 2]
	// [3 5]
	// [4]
}

// Numbers beside the bits record each vertex's level, and count its shortest paths.
func ExampleNumbers() {
	a := graph(5, [][2]uint32{{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 0}})
	defer a.Close()
	frontier, visited := a.NewVector(0), a.NewVector()
	levels := semiring.NewNumbers(a.Rows(), 1, semiring.Unreached)
	paths := semiring.NewNumbers(a.Rows(), 1, 0.0)
	loop := semiring.NewLoop(ctx)
	loop.Put(paths, semiring.Const(1), semiring.Mask(frontier))
	for d := 0; loop.Any(frontier); d++ {
		// levels⟨frontier⟩ = d
		loop.Put(levels, semiring.Const(d), semiring.Mask(frontier))
		loop.Or(visited, visited, frontier)
		// (frontier, paths)⟨¬visited, replace⟩ = paths⟨frontier⟩ +.first A
		loop.VxM(frontier, frontier, a, semiring.Not(visited).Replace(), semiring.PlusFirst(paths, paths))
	}
	check(loop.Err())
	fmt.Println(levels.Read(0))
	fmt.Println(paths.Read(0))
	// Output:
	// [0 1 1 2 -1] <nil>
	// [1 1 1 2 0] <nil>
}

// A search that avoids a blocked set.
func ExampleFixedPoint() {
	a := graph(6, roads)
	defer a.Close()
	levels, parents := make([]int32, 6), make([]uint32, 6)
	_, err := semiring.FixedPoint(ctx, a, semiring.Search{
		Sources: []uint32{0}, Blocked: a.NewVector(1), Levels: levels, Parents: parents,
	})
	check(err)
	fmt.Println("levels:", levels)
	fmt.Println("5 is entered from", parents[5])
	// Output:
	// levels: [0 -1 1 2 3 4]
	// 5 is entered from 4
}

// What breaks if this package changes?
func Example_dependencies() {
	names := []string{"app", "api", "store", "log", "cli", "docs"}
	imports := graph(6, [][2]uint32{{0, 1}, {1, 2}, {2, 3}, {1, 3}, {4, 3}})
	defer imports.Close()
	affected, next := imports.NewVector(), imports.NewVector(2) // store changes
	loop := semiring.NewLoop(ctx)
	for loop.Any(next) {
		loop.MxV(next, imports, next, semiring.Not(affected).Replace())
		loop.Or(affected, affected, next)
	}
	check(loop.Err())
	for _, p := range list(affected) {
		fmt.Println(names[p], "may break")
	}
	// Output:
	// app may break
	// api may break
}

// Which packages would break most others? One search for each.
func ExampleFixedPointEach() {
	imports := graph(6, [][2]uint32{{0, 1}, {1, 2}, {2, 3}, {1, 3}, {4, 3}})
	defer imports.Close()
	dependents := make([]uint32, 6)
	check(semiring.FixedPointEach(ctx, imports, semiring.Searches{
		Sources: []uint32{0, 1, 2, 3, 4, 5}, Transposed: true,
		BySource: semiring.Sums{Reached: dependents},
	}))
	fmt.Println(dependents)
	// Output:
	// [0 1 2 4 0 0]
}

// A batch takes a step for each of its lanes at once.
func ExampleBatch() {
	a := graph(6, roads)
	defer a.Close()
	batch := a.NewBatch(2, 0, 4) // lane 0 holds 0, and lane 1 holds 4
	check(semiring.VxM(ctx, batch, batch, a))
	plain, err := batch.Read()
	check(err)
	for lane, v := range plain.All() {
		fmt.Println("lane", lane, "is at", v)
	}
	// Output:
	// lane 0 is at 1
	// lane 0 is at 2
	// lane 1 is at 5
}

// A regular path query: where do the paths from 0 end whose labels match
// knows+ worksAt?
func Example_regularPathQuery() {
	knows := graph(7, [][2]uint32{{0, 1}, {1, 2}, {2, 1}})
	defer knows.Close()
	worksAt := graph(7, [][2]uint32{{0, 4}, {1, 5}, {2, 6}, {3, 4}}, semiring.Over(knows.Rows(), knows.Cols()))
	defer worksAt.Close()

	const states, accepting = 3, 2
	automaton := []struct {
		from  int
		label *semiring.Matrix
		to    int
	}{{0, knows, 1}, {1, knows, 1}, {1, worksAt, 2}}

	var seen, frontier, next [states]*semiring.Vector
	for s := range states {
		seen[s], frontier[s], next[s] = knows.NewVector(), knows.NewVector(), knows.NewVector()
	}
	loop := semiring.NewLoop(ctx)
	loop.Set(frontier[0], 0)
	for moving := true; moving; {
		for s := range states {
			loop.Or(seen[s], seen[s], frontier[s])
			loop.Clear(next[s])
		}
		for _, t := range automaton {
			loop.VxM(next[t.to], frontier[t.from], t.label, semiring.Not(seen[t.to]).Accumulate())
		}
		frontier, next = next, frontier
		moving = slices.ContainsFunc(frontier[:], func(v *semiring.Vector) bool { return loop.Any(v) })
	}
	check(loop.Err())
	fmt.Println(list(seen[accepting]))
	// Output:
	// [5 6]
}

// Counting the terms of a product finds the vertices that two or more members
// of a set point to.
func ExamplePlusAnd() {
	a := graph(6, roads)
	defer a.Close()
	counts := a.Rows().NewValues(1, 0)
	check(semiring.VxM(ctx, a.NewVector(), a.NewVector(0, 1, 4), a, semiring.PlusAnd(counts)))
	edgesIn, err := counts.Read(0)
	check(err)
	fmt.Println(edgesIn)
	// Output:
	// [0 1 1 0 0 2]
}

// The pairs that are two edges apart, and not one.
func ExampleMxM() {
	a := graph(4, [][2]uint32{{0, 1}, {1, 2}, {0, 2}, {2, 3}})
	defer a.Close()
	c, err := semiring.MxM(ctx, a, a, semiring.Not(a))
	check(err)
	defer c.Close()
	for i, j := range c.Host().All() {
		fmt.Println(i, "→", j)
	}
	// Output:
	// 0 → 3
	// 1 → 3
}
