//go:build !mpi

package mpi

import "errors"

// Start fails, as this build has no MPI.
func Start() (World, Place, error) {
	return nil, Place{}, errors.New("this boolblas was built without MPI: install an MPI library, and build it with `go build -tags mpi ./cmd/boolblas`")
}
