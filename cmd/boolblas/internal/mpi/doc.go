// Package mpi binds the few MPI calls that the command needs. Without the mpi
// build tag it needs no C library, and [Start] says how to get one.
package mpi

// Place is where a rank is, in its job and on its machine.
type Place struct {
	rank, size int
	// Local numbers the ranks of one machine from 0, and OnMachine counts them.
	Local, OnMachine int
	// Sharing is the number of ranks, this one too, that were given its cores.
	Sharing int
}

// Rank returns the process's number, from 0.
func (p Place) Rank() int { return p.rank }

// Size returns the number of ranks.
func (p Place) Size() int { return p.size }

// World is the ranks of a job. Only the goroutine that called [Start] may use it.
type World interface {
	Rank() int
	Size() int
	// Or sets each word, on each rank, to its union over the ranks.
	Or(words []uint64) error
	// Sum and SumFloats set each value on rank 0 to its sum over the ranks.
	Sum(values []uint64) error
	SumFloats(values []float64) error
	// Close waits for the other ranks to call it too, and leaves the job.
	Close() error
	// Abort ends each rank of the job with an exit status.
	Abort(status int)
}
