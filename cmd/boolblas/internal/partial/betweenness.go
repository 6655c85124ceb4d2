package partial

import (
	"slices"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/vector"
)

// betweennessMagic starts the stored form, which package partfile describes.
const betweennessMagic = "BBBETWN\n"

// Betweenness is a [Result] of floats, so divisions differ in their last digits.
type Betweenness struct{ *algorithms.PartialBetweenness }

// Measure implements [Result].
func (Betweenness) Measure() string { return "betweenness" }

// Done implements [Result].
func (b Betweenness) Done() *vector.Vector { return b.Sources }

// Empty implements [Result].
func (b Betweenness) Empty() Result { return Betweenness{b.PartialBetweenness.Empty()} }

// Merge implements [Result].
func (b Betweenness) Merge(other Result) error {
	if same, ok := other.(Betweenness); ok {
		return b.PartialBetweenness.Merge(same.PartialBetweenness)
	}
	return otherMeasure(other)
}

// Gather implements [Result].
func (b Betweenness) Gather(ranks Adder) error {
	for values := range slices.Chunk(b.Sums, piece) {
		if err := ranks.SumFloats(values); err != nil {
			return err
		}
		if ranks.Rank() != 0 {
			clear(values)
		}
	}
	return nil
}
