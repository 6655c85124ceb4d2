package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

// gapVerified is the number of searches that GAP's serial verifier checks.
const gapVerified = 4

// gapLog is what GAP printed, by the label of each line.
type gapLog map[string][]string

func parseGAP(output string) gapLog {
	printed := gapLog{}
	for line := range strings.Lines(output) {
		if words := strings.Fields(line); len(words) > 1 {
			last := len(words) - 1
			label := strings.TrimSuffix(strings.Join(words[:last], " "), ":")
			printed[label] = append(printed[label], words[last])
		}
	}
	return printed
}

// last returns the last count numbers under a label, which has one for each trial.
func (l gapLog) last(count int, label string, trials int) ([]float64, error) {
	if len(l[label]) != trials {
		return nil, fmt.Errorf("GAP printed %d lines of %q for %d trials", len(l[label]), label, trials)
	}
	numbers := make([]float64, count)
	for k, text := range l[label][trials-count:] {
		var err error
		if numbers[k], err = strconv.ParseFloat(text, 64); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// gapWarmUps returns how many trials fill measure.WarmUpTime at a nanosecond for
// each arc, which is about GAP's best pace on a small graph.
func gapWarmUps(g *graph) int { return 1 + int(min(measure.WarmUpTime.Nanoseconds()/g.Count(), 1000)) }

func (s *suite) runGAP(ctx context.Context, g *graph, threads, trials int, flags ...string) (gapLog, error) {
	path, err := g.file()
	if err != nil {
		return nil, err
	}
	cmd := peerCommand(ctx, threads, s.gap, append(flags, "-f", path, "-n", strconv.Itoa(trials))...)
	cmd.Env = append(cmd.Env, "OMP_PROC_BIND=true")
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.gap, err)
	}
	return parseGAP(string(output)), nil
}

// gapSources returns the sources of GAP's trials. It takes no list of them, so
// everyone else takes its seeded choice.
func (s *suite) gapSources(ctx context.Context, g *graph, count int) ([]uint32, error) {
	printed, err := s.runGAP(ctx, g, s.threads, gapWarmUps(g)+count, "-l")
	if err != nil {
		return nil, err
	}
	numbers, err := printed.last(count, "Source", gapWarmUps(g)+count)
	sources := make([]uint32, len(numbers))
	for k, v := range numbers {
		sources[k] = uint32(v)
	}
	return sources, err
}

// gapRound times trials back to back, without logging or checking between them.
// GAP cannot print its result, so its own verifier checks a run of its own.
func (s *suite) gapRound(ctx context.Context, g *graph, count int) (measure.Round, error) {
	trials := func(ctx context.Context, threads, count int) ([]time.Duration, error) {
		printed, err := s.runGAP(ctx, g, threads, gapWarmUps(g)+count)
		if err != nil {
			return nil, err
		}
		seconds, err := printed.last(count, "Trial Time", gapWarmUps(g)+count)
		return durations(seconds), err
	}
	threads, err := s.bestThreads(func(threads int) ([]time.Duration, error) {
		return trials(ctx, threads, pilotSources)
	})
	if err != nil {
		return nil, err
	}
	printed, err := s.runGAP(ctx, g, threads, gapVerified, "-v")
	if err != nil {
		return nil, err
	}
	if verdicts := printed["Verification"]; !slices.Equal(verdicts, slices.Repeat([]string{"PASS"}, gapVerified)) {
		return nil, fmt.Errorf("%w: GAP's verifier says %v", measure.ErrWrong, verdicts)
	}
	return func(ctx context.Context) ([]time.Duration, error) { return trials(ctx, threads, count) }, nil
}
