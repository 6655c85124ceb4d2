//go:build !unix

package guard

import (
	"slices"
	"testing"
)

// Copy returns a plain copy of s: this system has no guard pages to give.
func Copy[T any](_ testing.TB, s []T) []T { return slices.Clip(slices.Clone(s)) }
