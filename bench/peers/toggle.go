package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

const toggleSources = 4

// toggleRound matches the line that Toggle Tree prints for a timed search.
var toggleRound = regexp.MustCompile(`source: (\d+) .* time = (\S+) sec`)

// toggleTree takes the best time of Toggle Tree's two variants, on one thread or all.
// It picks its own sources, so our levels are timed again on those.
func (s *suite) toggleTree(ctx context.Context, g *graph, p *measure.Problem, subject *measure.Subject, r row) error {
	if !slices.ContainsFunc(p.Answers, func(a measure.Answer) bool { return a.Reached > g.Rows()/10 }) {
		return nil // it tries sources until some reach a tenth of the graph
	}
	suffix := ".bin"
	if g.Symmetric() {
		suffix = "_sym.bin"
	}
	offsets, indices := g.CSR()
	size := 3*8 + 8*int64(len(offsets)) + 4*g.Count()
	path, err := writeScratch(suffix, int64(g.Rows()), g.Count(), size, offsets, indices)
	if err != nil {
		return err
	}
	defer os.Remove(path)

	best := math.Inf(1)
	var theirs *measure.Problem
	for _, variant := range []string{"ToT", "ToT+VGC"} {
		for _, threads := range slices.Compact([]int{s.threads, 1}) {
			sources, seconds, last, err := s.runToggleTree(ctx, variant, path, threads)
			if err == nil && theirs == nil {
				theirs, err = measure.NewProblem(ctx, g.Matrix, sources)
			}
			if err == nil {
				err = theirs.CheckLevels(toggleSources-1, last)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", variant, err)
			}
			best = min(best, seconds)
		}
	}
	times, err := theirs.Levels(subject)(ctx)
	if err == nil {
		r["toggle"], r["beside-toggle"] = figure{Value: best}, figure{Value: measure.Mean(times).Seconds()}
	}
	return err
}

// runToggleTree returns a variant's sources, its mean time and its last levels.
func (s *suite) runToggleTree(ctx context.Context, variant, graphFile string, threads int) (sources []uint32, seconds float64, last []int32, err error) {
	// It writes tables of its own into the parent of its working folder.
	folder, err := os.MkdirTemp(workDir, "toggle")
	if err != nil {
		return nil, 0, nil, err
	}
	defer os.RemoveAll(folder)
	binary, err := filepath.Abs(filepath.Join(s.toggle, variant, "test"))
	if err != nil {
		return nil, 0, nil, err
	}
	cmd := peerCommand(ctx, threads, binary, filepath.Join("..", "..", filepath.Base(graphFile)), strconv.Itoa(toggleSources), "levels")
	cmd.Dir, cmd.Env = filepath.Join(folder, "run"), append(cmd.Env, fmt.Sprint("PARLAY_NUM_THREADS=", threads))
	if err := os.Mkdir(cmd.Dir, 0o777); err != nil {
		return nil, 0, nil, err
	}
	printed, err := cmd.Output()
	if err != nil {
		return nil, 0, nil, err
	}
	for _, match := range toggleRound.FindAllStringSubmatch(string(printed), -1) {
		var source uint32
		var each float64
		if _, err := fmt.Sscan(match[1]+" "+match[2], &source, &each); err != nil {
			return nil, 0, nil, err
		}
		sources, seconds = append(sources, source), seconds+each/toggleSources
	}
	if len(sources) != toggleSources {
		return nil, 0, nil, fmt.Errorf("%d rounds are not in its output: %s", toggleSources, printed)
	}
	last, err = readToggleLevels(filepath.Join(cmd.Dir, "levels"))
	return sources, seconds, last, err
}

func readToggleLevels(path string) (levels []int32, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	for word := range strings.SplitSeq(strings.TrimRight(string(text), ",\n"), ",") {
		level, err := strconv.ParseUint(word, 10, 32)
		if err != nil {
			return nil, err
		}
		levels = append(levels, int32(level)) // its mark for unreached becomes ours
	}
	return levels, nil
}
