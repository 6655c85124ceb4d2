//go:build !amd64 || noasm

package panel

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

func kernelsFor(isa.Set) *[4]kernels { return &twins }

func carryFor(_ isa.Set, t backend.Type, sum backend.Arithmetic) carryKernel {
	return carryTwins[t][sum]
}
