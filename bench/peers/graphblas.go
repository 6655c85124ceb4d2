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
	levels := make([]int32, g.Rows())
	searches := func(threads, count int) ([]time.Duration, error) {
		var times []time.Duration
		for k := -1; k < count; k++ { // one more, to warm up
			r, err := a.ask(request{Threads: threads, Source: p.Sources[max(k, 0)], Output: output})
			if err == nil {
				err = readNumbers(output, levels)
			}
			if err == nil {
				err = p.CheckLevels(max(k, 0), levels)
			}
			if err != nil {
				return nil, err
			}
			times = append(times, fromSeconds(r.Seconds))
		}
		return times[1:], nil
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
