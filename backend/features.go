package backend

// Feature is something that the required interfaces do not oblige a backend to
// handle, and that package semiring uses only where an [Accepter] opts in.
type Feature uint8

// NarrowMask lets the mask of each [Write] into a batch have width 1, and then
// apply to each lane.
const NarrowMask Feature = 0

// Accepter is a [Vector], [Numbers] or [Matrix] that opts in to features.
type Accepter interface {
	// Accepts is false for a feature that it does not know. Its answers never change.
	Accepts(f Feature) bool
}
