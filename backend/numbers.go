package backend

import "context"

// Calculator is a [Backend] that keeps numbers beside bits and computes on them.
// Without it, package semiring does the same on the host.
//
// Each method may return [ErrSkip], and package semiring then does that one
// operation through [Numbers.Gather] and [Numbers.Scatter]. A method must do so
// if a vector or matrix is not of the backend's own type, as happens when
// another backend embeds this one and wraps them.
//
// All operands of a call have one space, except in a product. A mask or a term
// has the width of the operation, or width 1, and then applies to each lane. An
// output may also be an input or the mask. An operation should cost by the bits
// that its mask allows.
type Calculator interface {
	// NewNumbers returns width numbers for each index of s, all set to fill.
	//
	// It is not asked for Uint32. Those come from [Backend.NewValues], whose
	// result should implement [Numbers] too, so that they serve a [Product].
	NewNumbers(s Space, width int, t Type, fill Word) (Numbers, error)
	Compute(c Computation) error
	Compare(c Comparison) error
	Reduce(r Reduction) error
	// MultiplyNumbers treats ctx as [Matrix.Multiply] does.
	MultiplyNumbers(ctx context.Context, m Matrix, p NumberProduct) (Kernel, error)
}

// Numbers holds a number for each index and lane. It serves many goroutines at
// once while none of them writes it.
type Numbers interface {
	// ReadLane copies one lane into dst: the memory of a slice of the right type
	// and of the length of the space.
	ReadLane(lane int, dst []byte) error
	// WriteLane is the reverse of ReadLane.
	WriteLane(lane int, src []byte) error
	// Gather fills in the Value of each element.
	Gather(elements []Element) error
	// Scatter stores each element. Of those with one place, the last stays.
	Scatter(elements []Element) error
	// Close frees the numbers, as for a [Vector].
	Close() error
}

// Element is one of some [Numbers].
type Element = struct {
	Index, Lane uint32
	Value       Word
}

// Term is an input of an operation on numbers.
type Term struct {
	// Numbers, if nil, stands for Constant in each place.
	Numbers  Numbers
	Constant Word

	_ [0]func()
}

// Region is the places that an operation on numbers covers.
type Region struct {
	// Mask is nil to cover all places.
	Mask Vector
	// Complement covers the places that Mask lacks. It is false if Mask is nil.
	Complement bool

	_ [0]func()
}

// Computation is Out = X Operator Y in a region. The other numbers of Out stay.
// The terms have the type of Out. But if Operator is [First], X may be numbers
// of any type, and is converted as by [Type.Convert].
type Computation struct {
	Region
	Out      Numbers
	Operator Arithmetic
	X, Y     Term

	_ [0]func()
}

// Comparison is Out⟨Mask⟩ = X Relation Y, where Accumulate sums with ∨. The terms
// have one Type, and at least one of them is not a constant.
type Comparison struct {
	Write
	Out      Vector
	Relation Relation
	Type     Type
	X, Y     Term

	_ [0]func()
}

// Reduction combines the numbers of X in a region by Plus, Min or Max, in any
// order. It has exactly one of the two outputs. Each holds a first term already.
type Reduction struct {
	Region
	Operator Arithmetic
	X        Numbers
	// ByLane has an element for each lane, which takes in that lane's numbers.
	ByLane []Word
	// ByIndex has the type of X and width 1. Each element takes in the numbers
	// of its index.
	ByIndex Numbers

	_ [0]func()
}

// NumberProduct is a product over (Sum, first). It writes the bits of the
// product over [OrAnd]. Wherever that result has a bit j that the mask allows,
// Y(j) becomes the Sum of X(i) over each input bit i with an edge to j, in any
// order; with Accumulate, the old Y(j) is one more term. The other numbers stay.
//
// Y has the space and width of Out, and X the space of In. They have one type,
// and may be the same: the terms are the numbers from before the product.
type NumberProduct struct {
	Write
	Out, In    Vector
	Transposed bool
	Direction  Direction
	// Sum is Plus, Min or Max.
	Sum Arithmetic
	Y   Numbers
	X   Term

	_ [0]func()
}
