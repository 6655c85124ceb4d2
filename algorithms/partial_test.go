package algorithms_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

// Each share could run on a machine of its own, and come back through WriteTo
// and ReadPartialCloseness.
func ExamplePartialCloseness() {
	ctx := context.Background()
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	path, err := gen.Grid(ctx, 5, 1)
	check(err)
	a, err := semiring.Load(ctx, cpu.New(), path)
	check(err)
	defer a.Close()

	total, err := algorithms.NewPartialCloseness(ctx, path, algorithms.ClosenessOptions{})
	check(err)
	shares, err := algorithms.SplitSources(ctx, path, 2)
	check(err)
	for _, sources := range shares {
		part := total.Empty()
		check(part.Add(ctx, a, sources, nil))
		check(total.Merge(part))
	}
	c, err := total.Centrality()
	check(err)
	fmt.Println(c.Farness)
	// Output: [10 7 6 7 10]
}

// sure is for steps that cannot fail on the inputs that these tests give them.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func storedPart(p *algorithms.PartialCloseness) []byte {
	var stored bytes.Buffer
	if n := sure(p.WriteTo(&stored)); n != int64(stored.Len()) {
		panic("WriteTo miscounts")
	}
	return stored.Bytes()
}

func TestStoredPartsMergeIntoCloseness(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 70).Draw(t, "n")
		b := matrix.Builder{Undirected: rapid.Bool().Draw(t, "undirected")}
		for range rapid.IntRange(0, 2*n).Draw(t, "edges") {
			vertex := rapid.Uint32Range(0, uint32(n-1))
			b.Add(vertex.Draw(t, "from"), vertex.Draw(t, "to"))
		}
		m := sure(b.Build(ctx, n, n))
		o := algorithms.ClosenessOptions{
			Outward: rapid.Bool().Draw(t, "outward"), Harmonic: rapid.Bool().Draw(t, "harmonic"),
			MaxDepth: rapid.Ptr(rapid.IntRange(0, 4), true).Draw(t, "depth"),
		}
		plain, fast := sure(semiring.Load(ctx, reference.New(), m)), sure(semiring.Load(ctx, cpu.New(), m))
		defer plain.Close()
		defer fast.Close()

		total := sure(algorithms.NewPartialCloseness(ctx, m, o))
		for k, sources := range sure(algorithms.SplitSources(ctx, m, rapid.IntRange(1, 5).Draw(t, "shares"))) {
			part := sure(algorithms.ReadPartialCloseness(bytes.NewReader(storedPart(total.Empty()))))
			if err := part.Add(ctx, []*semiring.Matrix{fast, plain}[k%2], sources, nil); err != nil {
				t.Fatal(err)
			}
			if err := total.Merge(sure(algorithms.ReadPartialCloseness(bytes.NewReader(storedPart(part))))); err != nil {
				t.Fatal(err)
			}
		}
		want, got := sure(algorithms.Closeness(ctx, plain, o)), sure(total.Centrality())
		if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(*want), cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestPartRefusesMisuseAndStaysAsItWas(t *testing.T) {
	ctx := t.Context()
	wide, tall := sure(gen.Grid(ctx, 3, 2)), sure(gen.Grid(ctx, 2, 3))
	a, other := sure(semiring.Load(ctx, cpu.New(), wide)), sure(semiring.Load(ctx, cpu.New(), tall))
	defer a.Close()
	defer other.Close()
	part := func(m *matrix.Matrix, o algorithms.ClosenessOptions) *algorithms.PartialCloseness {
		return sure(algorithms.NewPartialCloseness(ctx, m, o))
	}
	p := part(wide, algorithms.ClosenessOptions{})
	if err := p.Add(ctx, a, []uint32{1}, nil); err != nil {
		t.Fatal(err)
	}
	before := storedPart(p)
	ending, cancel := context.WithCancel(ctx)
	cancel()
	shortened := p.Empty()
	shortened.Sums.Farness = nil
	_, unfinished := p.Centrality()
	_, chosen := algorithms.NewPartialCloseness(ctx, wide, algorithms.ClosenessOptions{Vertices: []uint32{0}})
	_, oblong := algorithms.NewPartialCloseness(ctx, sure(matrix.FromEdges(2, 3, nil)), algorithms.ClosenessOptions{})
	_, noShares := algorithms.SplitSources(ctx, wide, 0)

	for name, c := range map[string]struct{ got, want error }{
		"source held":     {p.Add(ctx, a, []uint32{0, 1}, nil), semiring.ErrArgument},
		"source twice":    {p.Add(ctx, a, []uint32{2, 2}, nil), semiring.ErrArgument},
		"unknown source":  {p.Add(ctx, a, []uint32{6}, nil), semiring.ErrIndex},
		"other matrix":    {p.Add(ctx, other, []uint32{0}, nil), semiring.ErrForeign},
		"nil matrix":      {p.Add(ctx, nil, []uint32{0}, nil), semiring.ErrArgument},
		"cancelled":       {p.Add(ending, a, []uint32{0}, nil), context.Canceled},
		"itself":          {p.Merge(p), semiring.ErrArgument},
		"nil part":        {p.Merge(nil), semiring.ErrArgument},
		"zero part":       {p.Merge(&algorithms.PartialCloseness{}), semiring.ErrArgument},
		"shortened part":  {p.Merge(shortened), semiring.ErrSize},
		"other graph":     {p.Merge(part(tall, algorithms.ClosenessOptions{})), semiring.ErrForeign},
		"other direction": {p.Merge(part(wide, algorithms.ClosenessOptions{Outward: true})), semiring.ErrForeign},
		"other sums":      {p.Merge(part(wide, algorithms.ClosenessOptions{Harmonic: true})), semiring.ErrForeign},
		"other depth":     {p.Merge(part(wide, algorithms.ClosenessOptions{MaxDepth: new(1)})), semiring.ErrForeign},
		"unfinished":      {unfinished, semiring.ErrArgument},
		"chosen vertices": {chosen, semiring.ErrArgument},
		"not square":      {oblong, semiring.ErrSize},
		"no shares":       {noShares, semiring.ErrArgument},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
	if !bytes.Equal(storedPart(p), before) {
		t.Error("a refused call changed the part")
	}
}
