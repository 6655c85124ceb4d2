package main

import (
	"context"
	"encoding/binary"
	"os"
	"time"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

// graphBLASRound times the adapter's searches, which leave their levels in the
// file at output.
func (s *suite) graphBLASRound(a *adapter, output string, g *graph, p *measure.Problem) (measure.Round, error) {
	searches := func(threads, count int) ([]time.Duration, error) {
		r, err := a.ask(request{Threads: threads, Vertices: p.Sources[:count], Seconds: measure.WarmUpTime.Seconds(), Output: output})
		n, levels := g.Rows(), make([]int32, count*g.Rows())
		if err == nil {
			err = readNumbers(output, levels)
		}
		for k := 0; k < count && err == nil; k++ {
			err = p.CheckLevels(k, levels[k*n:][:n])
		}
		return durations(r.Times), err
	}
	threads, err := s.bestThreads(func(threads int) ([]time.Duration, error) {
		return searches(threads, min(pilotSources, len(p.Sources)))
	})
	return func(context.Context) ([]time.Duration, error) { return searches(threads, len(p.Sources)) }, err
}

func readNumbers[T int32 | int64 | uint64](path string, numbers []T) error {
	data, err := os.ReadFile(path)
	if err == nil {
		_, err = binary.Decode(data, binary.LittleEndian, numbers)
	}
	return err
}
