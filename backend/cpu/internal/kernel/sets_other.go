//go:build !(amd64 || arm64) || noasm

package kernel

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

// For returns the kernels of an available instruction set.
func For(isa.Set) *Set { return &portable }
