package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/bench/internal/measure"
)

const python = workDir + "/venv/bin/python"

// dropMissing leaves out the rivals that bench/peers/install does not provide,
// if this machine lacks them.
func (s *suite) dropMissing() {
	drop := func(rival, why string) {
		if s.wants(rival) {
			log.Printf("leaving out %s: %s", rival, why)
			s.with = slices.DeleteFunc(s.with, func(name string) bool { return name == rival })
		}
	}
	for rival, path := range map[string]string{"gap": s.gap, "toggle": s.toggle, "fdiam": s.fdiam} {
		if path == "" {
			drop(rival, "no path in -"+rival)
		}
	}
	if !slices.Contains(cpu.Available(), cpu.AVX512) {
		drop("avx2", "this processor has nothing wider")
	}
}

// peerCommand gives a peer what boolblas arranges for itself: huge pages, and
// memory that is reused from search to search without new page faults.
func peerCommand(ctx context.Context, threads int, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stderr = os.Stderr
	cmd.Env = append(os.Environ(), fmt.Sprint("OMP_NUM_THREADS=", threads), "OPENBLAS_NUM_THREADS=1",
		"GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=0x2000000:glibc.malloc.trim_threshold=0x40000000")
	return cmd
}

// adapter is a running script of the python folder.
type adapter struct {
	cmd *exec.Cmd
	in  io.WriteCloser
	out *json.Decoder
}

type request struct {
	// Task names a function of the script.
	Task                   string
	Threads, Top, MaxDepth int
	Vertices               []uint32
	Seconds                float64
	Input, Output          string
}

type reply struct {
	Seconds       float64
	Scores, Times []float64
	// Done is the number of searches that ran.
	Done int
	// Named holds several results.
	Named map[string][]float64
}

func (s *suite) startAdapter(ctx context.Context, script string, g *graph) (*adapter, error) {
	path, err := g.file()
	if err != nil {
		return nil, err
	}
	cmd := peerCommand(ctx, s.threads, python, filepath.Join(pythonDir, script), path)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	return &adapter{cmd, in, json.NewDecoder(out)}, cmd.Start()
}

func (a *adapter) ask(q request) (r reply, err error) {
	if err = json.NewEncoder(a.in).Encode(q); err == nil {
		err = a.out.Decode(&r)
	}
	if err != nil {
		err = fmt.Errorf("%s gave no answer: %w", a.cmd.Args[1], err)
	}
	return r, err
}

func (a *adapter) Close() error { return errors.Join(a.in.Close(), a.cmd.Wait()) }

// askOnce runs a script for one request.
func (s *suite) askOnce(ctx context.Context, script string, g *graph, q request) (reply, error) {
	a, err := s.startAdapter(ctx, script, g)
	if err != nil {
		return reply{}, err
	}
	r, err := a.ask(q)
	return r, errors.Join(err, a.Close())
}

// scratchFile makes an empty file for a peer's results. The caller removes it.
func scratchFile() (string, error) {
	file, err := os.CreateTemp(workDir, "result")
	if err != nil {
		return "", err
	}
	return file.Name(), file.Close()
}

func fromSeconds(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

func durations(seconds []float64) (times []time.Duration) {
	for _, s := range seconds {
		times = append(times, fromSeconds(s))
	}
	return times
}

// bestThreads returns 1 if a peer is faster on one thread than on all, as some
// are on graphs with many small levels.
func (s *suite) bestThreads(pilot func(threads int) ([]time.Duration, error)) (int, error) {
	if s.threads == 1 {
		return 1, nil
	}
	all, allErr := pilot(s.threads)
	one, oneErr := pilot(1)
	if err := errors.Join(allErr, oneErr); err != nil || measure.Mean(one) < measure.Mean(all) {
		return 1, err
	}
	return s.threads, nil
}
