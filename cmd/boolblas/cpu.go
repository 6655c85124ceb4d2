package main

import (
	"fmt"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
)

func describeCPU() availability {
	b := cpu.New()
	return availability{"cpu", true, fmt.Sprintf("%s, %s kernels", count(b.Threads(), "thread", "threads"), b.Instructions())}
}

// cpuModes has each set of kernels that can run here.
func cpuModes() (modes []mode) {
	for _, set := range cpu.Available() {
		modes = append(modes, mode{string(set), func() (backend.Backend, error) { return cpu.New(cpu.WithInstructions(set)), nil }})
	}
	return append(modes, mode{"bvss", func() (backend.Backend, error) { return cpu.New(cpu.WithStorage(cpu.BVSS)), nil }})
}
