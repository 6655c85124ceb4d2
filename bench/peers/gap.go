package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

// gapVerified is the number of searches that GAP's serial verifier checks.
const gapVerified = 2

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

// count returns the number in a line such as "There are 3 components".
func (l gapLog) count(things string) (int64, error) {
	for label, ends := range l {
		if words := strings.Fields(label); slices.Contains(ends, things) {
			return strconv.ParseInt(words[len(words)-1], 10, 64)
		}
	}
	return 0, fmt.Errorf("GAP printed no number of %s", things)
}

// gapWarmUps returns how many trials fill measure.WarmUpTime at a nanosecond for
// each arc, which is about GAP's best pace on a small graph.
func gapWarmUps(g *graph) int { return 1 + int(min(measure.WarmUpTime.Nanoseconds()/g.Count(), 1000)) }

// runGAP runs one of GAP's programs.
func (s *suite) runGAP(ctx context.Context, program string, g *graph, threads, trials int, flags ...string) (gapLog, error) {
	binary := s.gap
	if program != "bfs" {
		binary = filepath.Join(filepath.Dir(s.gap), program)
	}
	path, err := g.file()
	if err != nil {
		return nil, err
	}
	cmd := peerCommand(ctx, threads, binary, append(flags, "-f", path, "-n", strconv.Itoa(trials))...)
	cmd.Env = append(cmd.Env, "OMP_PROC_BIND=true")
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", binary, err)
	}
	return parseGAP(string(output)), nil
}

// gapSources returns the sources of GAP's trials. It takes no list of them, so
// everyone else takes its seeded choice.
func (s *suite) gapSources(ctx context.Context, g *graph, count int) ([]uint32, error) {
	printed, err := s.runGAP(ctx, "bfs", g, s.threads, gapWarmUps(g)+count, "-l")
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
		printed, err := s.runGAP(ctx, "bfs", g, threads, gapWarmUps(g)+count)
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
	printed, err := s.runGAP(ctx, "bfs", g, threads, gapVerified, "-v")
	if err != nil {
		return nil, err
	}
	if verdicts := printed["Verification"]; !slices.Equal(verdicts, slices.Repeat([]string{"PASS"}, gapVerified)) {
		return nil, fmt.Errorf("%w: GAP's verifier says %v", measure.ErrWrong, verdicts)
	}
	return func(ctx context.Context) ([]time.Duration, error) { return trials(ctx, threads, count) }, nil
}

// gapCount times a program of GAP that counts things, and checks its count.
func (s *suite) gapCount(ctx context.Context, program string, g *graph, things string, want int64) (measure.Round, error) {
	trials := func(ctx context.Context, threads, warmUps, count int) ([]time.Duration, error) {
		printed, err := s.runGAP(ctx, program, g, threads, warmUps+count, "-a")
		if err != nil {
			return nil, err
		}
		if got, err := printed.count(things); err != nil || got != want {
			return nil, cmp.Or(err, fmt.Errorf("%w: GAP counts %d %s, and we %d", measure.ErrWrong, got, things, want))
		}
		seconds, err := printed.last(count, "Trial Time", warmUps+count)
		return durations(seconds), err
	}
	first, err := trials(ctx, s.threads, 0, 1)
	if err != nil {
		return nil, err
	}
	count := repeats(first[0])
	if count == 1 { // long enough to need all threads, and no warm-up
		return func(ctx context.Context) ([]time.Duration, error) { return trials(ctx, s.threads, 0, 1) }, nil
	}
	threads, err := s.bestThreads(func(threads int) ([]time.Duration, error) { return trials(ctx, threads, count, count) })
	return func(ctx context.Context) ([]time.Duration, error) { return trials(ctx, threads, count, count) }, err
}
