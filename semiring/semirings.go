package semiring

import "github.com/boolblas/boolblas/backend"

// XorAnd computes a product over GF(2), where the sum is ⊕, in place of ∨.
func XorAnd() Option {
	return Option{settings: settings{flags: hasSemiring, semiring: backend.XorAnd}}
}

// Witness lets a product stop early, for a caller that asks only whether it has a
// bit: as when two searches may have met. In each lane, t is then some of the
// product's bits that the mask allows, and is empty only if there are none.
func Witness() Option { return Option{}.with(hasSemiring | witness) }

// PlusAnd makes a product also count the terms of each sum. Counts are written
// as w is, with 0 for an absent entry and + to accumulate, modulo 2³².
func PlusAnd(counts *Values) Option { return new(numberOperands).record(backend.PlusAnd, counts) }

// AnyParent makes a product also record where each bit came from: if t has bit
// j and the mask allows it, parents[j] becomes some input index with an edge to
// j. Other parents stay, so the steps of a search add up to its tree.
func AnyParent(parents *Values) Option { return new(numberOperands).record(backend.AnyParent, parents) }

// PlusFirst makes a product also carry numbers along the edges: if t has bit j
// and the mask allows it, y(j) becomes the sum of x(i) over each input index i
// with an edge to j. With [Accumulate], the old y(j) is one more term. The other
// numbers of y stay. y may be x.
//
// An integer sum is the same on every backend. A sum of floats is added in any
// order, so it may differ by rounding between backends, threads and runs.
func PlusFirst(y Array, x Term) Option { return new(numberOperands).carry(Plus, y, x) }

// MinFirst is [PlusFirst] with the least term in place of the sum.
func MinFirst(y Array, x Term) Option { return new(numberOperands).carry(Min, y, x) }

// MaxFirst is [PlusFirst] with the greatest term in place of the sum.
func MaxFirst(y Array, x Term) Option { return new(numberOperands).carry(Max, y, x) }

// record and carry fill in a value that their callers make. Those are short
// enough to be inlined, so that the value is on the user's stack.

//go:noinline
func (n *numberOperands) record(s backend.Semiring, values *Values) Option {
	n.y, n.x = values.core(), term{scalar: Const(1)}
	return Option{numbers: n, settings: settings{flags: hasSemiring, semiring: s}}
}

//go:noinline
func (n *numberOperands) carry(sum Arithmetic, y Array, x Term) Option {
	n.y, n.x, n.sum = arrayOf(y), termOf(x), sum
	return Option{numbers: n, settings: settings{flags: hasSemiring | sumsNumbers}}
}
