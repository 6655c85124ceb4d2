package semiring

// reduction is what a matrix keeps between calls of FixedPointEach.
type reduction struct{}

// close frees the cores that were loaded on the backend.
func (r *reduction) close() error { return nil }
