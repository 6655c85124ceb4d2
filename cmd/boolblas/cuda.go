//go:build !nocuda

package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/backend"
	cuda "github.com/boolblas/boolblas/backend_cuda"
	"github.com/boolblas/boolblas/internal/hostscan"
)

// chooseGPUs returns those of --devices, or the first that is usable. A rank of
// an MPI job takes one of them by its number on its machine.
func (a *app) chooseGPUs() ([]cuda.Device, error) {
	present, err := cuda.Devices()
	if err != nil {
		return nil, err
	}
	var chosen []cuda.Device
	for _, ordinal := range a.common.devices {
		if ordinal >= len(present) {
			return nil, fmt.Errorf("there is no device %d: this machine has %s, numbered from 0", ordinal, count(len(present), "GPU", "GPUs"))
		}
		chosen = append(chosen, present[ordinal])
	}
	if chosen == nil {
		for _, d := range present {
			if d.Unusable == nil {
				chosen = append(chosen, d)
			}
		}
	}
	if chosen == nil {
		return nil, present[0].Unusable
	}
	if a.world != nil || len(a.common.devices) == 0 {
		chosen = []cuda.Device{chosen[a.place.Local%len(chosen)]}
	}
	for _, d := range chosen {
		if d.Emulated {
			a.sayf("notice: CUDA device %d is emulated on the CPU: its answers are real, and its times say nothing about a GPU", d.Ordinal)
		}
	}
	return chosen, nil
}

func (a *app) openGPUs() ([]backend.Backend, error) {
	devices, err := a.chooseGPUs()
	if err != nil {
		return nil, err
	}
	var backends []backend.Backend
	for _, d := range devices {
		b, err := cuda.Open(d.Ordinal, cuda.Options{})
		if err != nil {
			return nil, errors.Join(err, closeBackends(backends))
		}
		backends = append(backends, b)
	}
	return backends, nil
}

// gpuOptions returns what a value of --variant forces. The paper's variants use
// tensor cores throughout, and fold nothing.
func gpuOptions(variant string) cuda.Options {
	o := cuda.Options{}
	if strings.HasPrefix(variant, "bfs-") || strings.HasPrefix(variant, "msbfs-") {
		o.Cores, o.Switching, o.NoFolding = cuda.TensorCores, cuda.ByTrial, true
	}
	switch variant {
	case "eager", "bfs-ab", "bfs-abc":
		o.Updates = cuda.Eager
	case "lazy":
		o.Updates, o.Switching = cuda.Lazy, cuda.Always
	case "tensor":
		o.Cores = cuda.TensorCores
	case "integer":
		o.Cores = cuda.IntegerCores
	case "unfolded":
		o.NoFolding = true
	case "bfs-abcd":
		o.Switching = cuda.Never
	case "msbfs-a":
		o.NoReindexing, o.NoSetTracking = true, true
	case "msbfs-ab":
		o.NoSetTracking = true
	}
	return o
}

// openGPUVariants opens the first chosen GPU once for each variant.
func (a *app) openGPUVariants(g gpuFlags) ([]backend.Backend, error) {
	devices, err := a.chooseGPUs()
	if err != nil {
		return nil, err
	}
	var backends []backend.Backend
	for _, variant := range g.variants {
		o := gpuOptions(variant)
		o.Eta, o.BatchWidth = g.eta, g.batchWidth
		b, err := cuda.Open(devices[0].Ordinal, o)
		if err != nil {
			return nil, errors.Join(err, closeBackends(backends))
		}
		backends = append(backends, b)
	}
	return backends, nil
}

// suggestCPU tells a user who asks a GPU for the exact closeness of a deep graph
// that the CPU backend has a better method for it.
func (a *app) suggestCPU(s *session) {
	// Below this many vertices either backend is done at once.
	const smallGraph = 1000
	_, onGPU := s.backends[0].(*cuda.Backend)
	m := s.Matrix
	if !onGPU || !a.leads() || m.Rows() < smallGraph || m.Rows() != m.Cols() {
		return
	}
	if hostscan.Deep(hostscan.GraphOf(m).BothWays()...) {
		a.notef("notice: this graph is deep, like a road network, so --backend cpu is likely to be faster: its elimination sweep needs no search from each vertex")
	}
}

// gpuModes forces each kernel, since small graphs would choose only some.
func (a *app) gpuModes() ([]mode, error) {
	devices, err := a.chooseGPUs()
	if err != nil {
		return nil, err
	}
	with := func(name string, o cuda.Options) mode {
		if devices[0].Emulated {
			name += " (emulated)"
		}
		return mode{name, func() (backend.Backend, error) { return cuda.Open(devices[0].Ordinal, o) }}
	}
	return []mode{
		with("eager-tensor", cuda.Options{Updates: cuda.Eager, Cores: cuda.TensorCores}),
		with("eager-integer", cuda.Options{Updates: cuda.Eager, Cores: cuda.IntegerCores}),
		with("lazy-tensor", cuda.Options{Updates: cuda.Lazy, Cores: cuda.TensorCores, Switching: cuda.Always}),
		with("lazy-integer", cuda.Options{Updates: cuda.Lazy, Cores: cuda.IntegerCores, Switching: cuda.Always}),
		with("default", cuda.Options{}),
	}, nil
}

func listGPUs() []availability {
	devices, err := cuda.Devices()
	if err != nil {
		return []availability{{"cuda", false, err.Error()}}
	}
	rows := make([]availability, len(devices))
	for k, d := range devices {
		rows[k] = availability{"cuda", d.Unusable == nil, d.String()}
		if d.Unusable != nil {
			rows[k].detail += ": " + d.Unusable.Error()
		}
	}
	return rows
}

func hasRealGPU() bool {
	devices, _ := cuda.Devices() // an error means none
	return slices.ContainsFunc(devices, func(d cuda.Device) bool { return d.Unusable == nil && !d.Emulated })
}

func isEmulated(b backend.Backend) bool {
	gpu, ok := b.(*cuda.Backend)
	return ok && gpu.Device().Emulated
}
