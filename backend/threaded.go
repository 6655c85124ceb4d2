package backend

// Threaded is a [Backend] with a limit on its host threads. Operations on
// matrices, which package semiring computes on the host, keep to it; for other
// backends they use GOMAXPROCS.
type Threaded interface {
	// Threads returns the number of threads that one operation may use.
	Threads() int
}
