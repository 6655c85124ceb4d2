// Labels prints, for each vertex, the lowest vertex of its component. In each
// round, the labels that changed move on by one edge.
//
//	(hit, least) = label⟨changed⟩ min.first A
//	changed⟨hit, replace⟩ = least < label;  label⟨changed⟩ = least
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

func components(ctx context.Context, a *semiring.Matrix, result []uint32) error {
	changed, hit := a.NewVector(), a.NewVector()
	label, least := a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0)
	defer program.Close(changed, hit, label, least)
	for v := range result {
		result[v] = uint32(v)
	}

	loop := semiring.NewLoop(ctx)
	loop.Check(label.Write(0, result))
	loop.Fill(changed)
	for loop.Any(changed) {
		loop.VxM(hit, changed, a, semiring.MinFirst(least, label))
		loop.Compare(changed, least, semiring.Less, label, semiring.Mask(hit).Replace())
		loop.Put(label, least, semiring.Mask(changed))
	}
	loop.Check(label.ReadInto(0, result))
	return loop.Err()
}

func main() {
	program.Main(program.Needs{Undirected: true}, func(ctx context.Context, in program.Input) error {
		labels := make([]uint32, in.A.Rows().Len())
		err := components(ctx, in.A, labels)
		return program.Print(in, program.Names(in, labels), err)
	})
}
