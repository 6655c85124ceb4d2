//go:build nocuda

package main

import (
	"errors"

	"github.com/boolblas/boolblas/backend"
)

var errNoCUDA = errors.New("this boolblas was built with the nocuda tag: build it again without")

func (*app) openGPUs() ([]backend.Backend, error) { return nil, errNoCUDA }

func (*app) openGPUVariants(gpuFlags) ([]backend.Backend, error) { return nil, errNoCUDA }

func (*app) suggestCPU(*session) {}

func (*app) gpuModes() ([]mode, error) { return nil, errNoCUDA }

func listGPUs() []availability { return []availability{{"cuda", false, errNoCUDA.Error()}} }

func hasRealGPU() bool { return false }

func isEmulated(backend.Backend) bool { return false }
