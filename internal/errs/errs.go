// Package errs holds the errors that several public packages export, so that
// errors.Is gives one answer whichever package a caller names.
package errs

import (
	"errors"
	"fmt"
)

// The kinds of misuse.
//
//nolint:revive,staticcheck // errs.ErrSize would stutter
var (
	Size     = errors.New("wrong size")
	Index    = errors.New("index out of range")
	Argument = errors.New("invalid argument")
	Memory   = errors.New("not enough memory")
)

// CheckIndex returns an Index error that names what, unless i < n.
func CheckIndex(what string, i uint32, n int) error {
	if int64(i) >= int64(n) {
		return fmt.Errorf("%w: %s %d is not below %d", Index, what, i, n)
	}
	return nil
}

// CheckIndices is CheckIndex for each of indices.
func CheckIndices(what string, indices []uint32, n int) error {
	for _, i := range indices {
		if int64(i) >= int64(n) {
			return CheckIndex(what, i, n)
		}
	}
	return nil
}
