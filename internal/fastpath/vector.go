package fastpath

import "github.com/boolblas/boolblas/backend"

// Extras is a [backend.Vector] with faster ways to do what package semiring otherwise
// builds from Entries, Insert and Combine. Each method may return [backend.ErrSkip].
type Extras interface {
	// Remove clears the bits in e, where an index may repeat.
	Remove(e backend.Entries) error
	// Fill writes a result that has each bit set.
	Fill(w backend.Write) error
	// AppendIndices is Entries without the lanes.
	AppendIndices(dst []uint32) ([]uint32, error)
	// First returns the lowest index that is not below from and is set in some
	// lane, or NoVertex. from is below the length of the space.
	First(from uint32) (uint32, error)
	// CountLanes sets each counts[k] to the number of set bits in lane k.
	CountLanes(counts []int) error
}

// More features for a [backend.Accepter]. They are numbered clear of the public ones.
const (
	// Reuse lets package semiring keep what a user has closed, and hand it out
	// again in place of a new one. It resets a vector with Clear, and numbers
	// with a [backend.Computation], so those should cost by what was written. What is not
	// reused soon is closed.
	Reuse backend.Feature = 128 + iota
	// Collected says that the memory belongs to Go's collector, and Close frees
	// nothing. Package semiring may then leave Close out, or call it while another
	// call runs, which spares each operation two atomic writes.
	Collected
)
