package backend

// Write says how a result t goes into an output w, as in the GraphBLAS C API.
// For each bit that the mask allows, w = t, or w + t with Accumulate. Each
// other bit of w stays, or is cleared with Replace.
type Write struct {
	// Mask has the output's space and width, but see [NarrowMask]. Nil allows
	// each bit.
	Mask Vector
	// Complement allows the bits that Mask lacks. It is false if Mask is nil.
	Complement bool
	Replace    bool
	Accumulate bool

	_ [0]func()
}

// Semiring is the sum and product that a [Product] uses.
type Semiring uint8

// The semirings. All multiply with ∧, and all but XorAnd write the same bits.
const (
	// OrAnd sums with ∨.
	OrAnd Semiring = iota
	// XorAnd sums with ⊕, and accumulates with it too: GF(2).
	XorAnd
	// PlusAnd also writes the number of terms to Values, by the rules of
	// [Write], with 0 for an absent entry and + to accumulate.
	PlusAnd
	// AnyParent also writes the index of any one term to Values, wherever the
	// result has a bit that the mask allows. It leaves the other values alone.
	AnyParent
)

// Direction is the way in which a product visits the matrix.
type Direction uint8

// The directions. Each gives the same result.
const (
	// Auto lets the backend choose at each step.
	Auto Direction = iota
	// Push goes from the set bits of the input along their edges.
	Push
	// Pull goes from the bits that the mask allows back along their edges.
	Pull
)

// Kernel names the code that ran a step, such as "push" or "pull".
type Kernel string

// Product is Out⟨Mask⟩ = In·A, lane by lane: bit j of the result is the sum
// over i of In(i) ∧ A(i, j). Out, In and Mask have one width, and any of them
// may be the same vector.
type Product struct {
	Write
	Out, In Vector
	// Transposed uses Aᵀ, so that In is over the columns and Out over the rows.
	Transposed bool
	Semiring   Semiring
	// Values, for PlusAnd and AnyParent, has the space and width of Out.
	Values    Values
	Direction Direction
	// Witness, for OrAnd, lets a backend leave out bits of the result, so long as each
	// lane that would have one that the mask allows keeps one. It can be ignored.
	Witness bool

	_ [0]func()
}

// Operator is an element-wise function of two bits.
type Operator uint8

// The operators.
const (
	Or Operator = iota
	And
	AndNot // the first and not the second
	Xor
)

// Combination is w⟨Mask⟩ = A Operator B, where Accumulate sums with ∨. All
// operands have one space and width, and any of them may be the same vector.
type Combination struct {
	Write
	Operator Operator
	A, B     Vector

	_ [0]func()
}
