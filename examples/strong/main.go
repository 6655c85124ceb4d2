// Strong prints, for each vertex, the lowest vertex of its strong component. It
// is the Multistep method of Slota, Rajamanickam and Madduri (IPDPS 2014): trim
// the vertices that lie on no cycle, take one component by two searches, and take
// the rest by colouring.
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

type finder struct {
	*semiring.Loop
	a                  *semiring.Matrix
	live, front, found *semiring.Vector
	// A live vertex's label is its own index.
	label, colour, best *semiring.Values
}

// trim drops the vertices that have no live edge in, or none out.
//
//	live⟨live, replace⟩ = live ∨.∧ A;  live⟨live, replace⟩ = A ∨.∧ live
func (f finder) trim() {
	f.VxM(f.live, f.live, f.a, semiring.Mask(f.live).Replace())
	f.MxV(f.live, f.a, f.live, semiring.Mask(f.live).Replace())
}

// pivot takes the component of the lowest live vertex: what it reaches and what reaches it.
func (f finder) pivot() {
	v := f.First(f.live, 0)
	f.Fill(f.found, semiring.Not(f.live).Replace())
	f.FixedPoint(f.a, semiring.Search{Sources: []uint32{v}, Blocked: f.found, Visited: f.front})
	f.Fill(f.found, semiring.Not(f.front).Replace())
	f.FixedPoint(f.a, semiring.Search{Sources: []uint32{v}, Blocked: f.found, Visited: f.front, Transposed: true})
	f.Put(f.label, semiring.Const(v), semiring.Mask(f.front))
	f.AndNot(f.live, f.live, f.front)
}

// paint gives each live vertex the colour of the lowest one that reaches it.
//
//	(front, best)⟨live, replace⟩ = colour⟨front⟩ min.first A
//	front⟨front, replace⟩ = best < colour;  colour⟨front⟩ = best
func (f finder) paint() {
	f.Put(f.colour, f.label, semiring.Mask(f.live))
	f.Copy(f.front, f.live)
	for f.Any(f.front) {
		f.VxM(f.front, f.front, f.a, semiring.Mask(f.live).Replace(), semiring.MinFirst(f.best, f.colour))
		f.Compare(f.front, f.best, semiring.Less, f.colour, semiring.Mask(f.front).Replace())
		f.Put(f.colour, f.best, semiring.Mask(f.front))
	}
}

// collect searches backwards from each vertex that kept its own colour, within
// that colour. No edge leads to a higher colour, so the greatest one tells.
//
//	(front, best)⟨live, replace⟩ = A max.first colour⟨front⟩
//	front⟨front, replace⟩ = best == colour
func (f finder) collect() {
	f.Compare(f.front, f.colour, semiring.Equal, f.label, semiring.Mask(f.live).Replace())
	for f.Any(f.front) {
		f.Put(f.label, f.colour, semiring.Mask(f.front))
		f.AndNot(f.live, f.live, f.front)
		f.MxV(f.front, f.a, f.front, semiring.Mask(f.live).Replace(), semiring.MaxFirst(f.best, f.colour))
		f.Compare(f.front, f.best, semiring.Equal, f.colour, semiring.Mask(f.front).Replace())
	}
}

func components(ctx context.Context, a *semiring.Matrix, result []uint32) error {
	f := finder{
		semiring.NewLoop(ctx), a, a.NewVector(), a.NewVector(), a.NewVector(),
		a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0),
	}
	defer program.Close(f.live, f.front, f.found, f.label, f.colour, f.best)
	for v := range result {
		result[v] = uint32(v)
	}
	f.Check(f.label.Write(0, result))
	f.Fill(f.live)
	f.trim()
	if f.Any(f.live) {
		f.pivot()
	}
	for f.Any(f.live) {
		f.trim()
		f.paint()
		f.collect()
	}
	f.Check(f.label.ReadInto(0, result))
	return f.Err()
}

func main() {
	program.Main(program.Needs{}, func(ctx context.Context, in program.Input) error {
		labels := make([]uint32, in.A.Rows().Len())
		err := components(ctx, in.A, labels)
		return program.Print(in, program.Names(in, labels), err)
	})
}
