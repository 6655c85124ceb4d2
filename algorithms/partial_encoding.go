package algorithms

import (
	"io"

	"github.com/boolblas/boolblas/internal/checked"
	"github.com/boolblas/boolblas/semiring"
)

// The comment of cmd/boolblas/internal/partfile describes the stored form.
const (
	partialMagic   = "BBCLOSE\n"
	partialVersion = 1
)

// WriteTo stores p, with a version and checksums, in a form that each later
// release reads. It takes 12 bytes a vertex, or 28 with harmonic sums.
func (p *PartialCloseness) WriteTo(w io.Writer) (int64, error) {
	if err := p.checkShape(); err != nil {
		return 0, err
	}
	out := checked.NewWriter(w, partialMagic, partialVersion)
	out.Value(p.task)
	out.Checksum()
	checked.WriteSlice(out, p.Sources.BitSet().Words())
	checked.WriteSlice(out, p.Sums.Reached)
	checked.WriteSlice(out, p.Sums.Farness)
	words := make([]uint64, 0, 2*len(p.Sums.Harmonic))
	for _, h := range p.Sums.Harmonic {
		words = append(words, h.Whole, h.Fraction)
	}
	checked.WriteSlice(out, words)
	out.Checksum()
	return out.Result()
}

// ReadPartialCloseness reads what [PartialCloseness.WriteTo] wrote, and nothing
// beyond it. Memory grows with the data that r holds, not with what it claims.
func ReadPartialCloseness(r io.Reader) (*PartialCloseness, error) {
	in := checked.NewReader(r, partialMagic, partialVersion, "a partial closeness")
	var p PartialCloseness
	in.Value(&p.task)
	if err := in.Checksum(); err != nil {
		return nil, err
	}
	sources, err := readSources(in, p.task.Vertices)
	if err != nil {
		return nil, err
	}
	p.Sources = sources
	n := int(p.task.Vertices)
	p.Sums.Reached = checked.ReadSlice[uint32](in, n)
	p.Sums.Farness = checked.ReadSlice[uint64](in, n)
	if p.task.Harmonic {
		words := checked.ReadSlice[uint64](in, 2*n)
		p.Sums.Harmonic = make([]semiring.Harmonic, len(words)/2)
		for v := range p.Sums.Harmonic {
			p.Sums.Harmonic[v] = semiring.Harmonic{Whole: words[2*v], Fraction: words[2*v+1]}
		}
	}
	if err := in.Checksum(); err != nil {
		return nil, err
	}
	return &p, nil
}
