package backend

// Extras is a [Vector] with faster ways to do what package semiring otherwise
// builds from Entries, Insert and Combine. Each method may return [ErrSkip].
type Extras interface {
	// Remove clears the bits in e, where an index may repeat.
	Remove(e Entries) error
	// Fill writes a result that has each bit set.
	Fill(w Write) error
	// AppendIndices is Entries without the lanes.
	AppendIndices(dst []uint32) ([]uint32, error)
	// First returns the lowest index that is not below from and is set in some
	// lane, or NoVertex. from is below the length of the space.
	First(from uint32) (uint32, error)
	// CountLanes sets each counts[k] to the number of set bits in lane k.
	CountLanes(counts []int) error
}

// Feature is something that the required interfaces do not oblige a backend to
// handle, and that package semiring uses only where an [Accepter] opts in.
type Feature uint8

// The features.
const (
	// NarrowMask lets the mask of each [Write] into a batch have width 1, and
	// then apply to each lane.
	NarrowMask Feature = iota
	// Reuse lets package semiring keep what a user has closed, and hand it out
	// again in place of a new one. It resets a vector with Clear, and numbers
	// with a [Computation], so those should cost by what was written. What is not
	// reused soon is closed.
	Reuse
	// Collected says that the memory belongs to Go's collector, and Close frees
	// nothing. Package semiring may then leave Close out, or call it while another
	// call runs, which spares each operation two atomic writes.
	Collected
)

// Accepter is a [Vector], [Numbers] or [Matrix] that opts in to features.
type Accepter interface {
	// Accepts is false for a feature that it does not know. Its answers never change.
	Accepts(f Feature) bool
}
