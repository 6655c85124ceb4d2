//go:build !(amd64 || arm64) || noasm

package brandes

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

func kernelsFor(isa.Set) kernels { return twins }
