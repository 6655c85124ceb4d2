//go:build !amd64 || noasm

package isa

// Best returns the fastest tier that can run here.
func Best() Set { return Go }
