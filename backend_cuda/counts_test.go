//go:build linux && (amd64 || arm64)

package cuda

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

// counters are the columns of the table in docs/cuda.md.
var counters = []string{"LAUNCHES", "BYTES_COPIED", "WARP_INSTRUCTIONS", "ATOMICS", "SECTORS", "MMAS"}

type counts map[string]int64

// count returns the work that the stand-in does while work runs.
func (s *standIn) count(work func()) counts {
	s.put("SEED", 1)
	c := counts{}
	for _, name := range counters {
		c[name] = -s.get(name)
	}
	work()
	for _, name := range counters {
		c[name] += s.get(name)
	}
	return c
}

func (c counts) String() string {
	var row strings.Builder
	for _, name := range counters {
		fmt.Fprintf(&row, " %d |", c[name])
	}
	return row.String()
}

// spreadSources are vertices with an edge, evenly spaced among those.
func spreadSources(m *matrix.Matrix, count int) []uint32 {
	var candidates []uint32
	for v := range uint32(m.Rows()) {
		if len(m.Row(v)) > 0 {
			candidates = append(candidates, v)
		}
	}
	sources := make([]uint32, count)
	for k := range sources {
		sources[k] = candidates[k*len(candidates)/count]
	}
	return sources
}

func fusedBFS(t *testing.T, a *semiring.Matrix) {
	_, err := algorithms.BFS(t.Context(), a, spreadSources(a.Host(), 1), algorithms.BFSOptions{})
	must(t, err)
}

// ownLoop is a search as a user writes it.
func ownLoop[V interface {
	semiring.Operand
	Any() bool
	Close() error
}](t *testing.T, a *semiring.Matrix, frontier, visited V) {
	for frontier.Any() {
		must(t, semiring.VxM(t.Context(), frontier, frontier, a, semiring.Not(visited).Replace()))
		must(t, semiring.Or(visited, visited, frontier))
	}
	must(t, frontier.Close())
	must(t, visited.Close())
}

func vectorLoop(t *testing.T, a *semiring.Matrix) {
	source := spreadSources(a.Host(), 1)
	ownLoop(t, a, a.NewVector(source...), a.NewVector(source...))
}

func fusedBatch(t *testing.T, a *semiring.Matrix) {
	must(t, semiring.FixedPointEach(t.Context(), a, semiring.Searches{Sources: spreadSources(a.Host(), 256)}))
}

func ignoreLevels(int, []int32) error { return nil }

func batchLevels(t *testing.T, a *semiring.Matrix) {
	must(t, algorithms.MultiSourceBFS(t.Context(), a, spreadSources(a.Host(), 256), algorithms.MultiSourceBFSOptions{}, ignoreLevels))
}

func batchLoop(t *testing.T, a *semiring.Matrix) {
	sources := spreadSources(a.Host(), 256)
	ownLoop(t, a, a.NewBatch(256, sources...), a.NewBatch(256, sources...))
}

func closeness(t *testing.T, a *semiring.Matrix) {
	_, err := algorithms.Closeness(t.Context(), a, algorithms.ClosenessOptions{})
	must(t, err)
}

func coreNumbers(t *testing.T, a *semiring.Matrix) {
	_, err := algorithms.CoreNumbers(t.Context(), a)
	must(t, err)
}

func shortestPath(t *testing.T, a *semiring.Matrix) {
	ends := spreadSources(a.Host(), 256)
	_, err := algorithms.ShortestPath(t.Context(), a, ends[0], ends[255])
	must(t, err)
}

var workloads = []struct {
	name string
	run  func(*testing.T, *semiring.Matrix)
}{
	{"fused BFS", fusedBFS}, {"BFS loop", vectorLoop}, {"ShortestPath", shortestPath},
	{"fused batch", fusedBatch}, {"fused batch, levels", batchLevels}, {"batch loop", batchLoop},
	{"closeness", closeness}, {"k-core", coreNumbers},
}

// TestCounts prints the table of docs/cuda.md, and holds the work to it.
func TestCounts(t *testing.T) {
	if !long {
		t.Skip("set BOOLBLAS_CUDA_LONG=1")
	}
	kron, err := gen.Kronecker(t.Context(), 13, 1)
	must(t, err)
	grid, err := gen.Grid(t.Context(), 60, 60)
	must(t, err)
	page, err := os.ReadFile("../docs/cuda.md")
	must(t, err)
	s := useStandIn(t)
	b := open(t, Options{})
	measured := map[string]counts{}
	for _, g := range []struct {
		name string
		*matrix.Matrix
	}{{"kron:13", kron}, {"grid:60x60", grid}} {
		a := load(t, b, g.Matrix)
		fusedBFS(t, a) // so that no row pays for what Load put off
		for _, w := range workloads {
			row := fmt.Sprintf("| %s | %s |", g.name, w.name)
			measured[row] = s.count(func() { w.run(t, a) })
			fmt.Printf("%s%v\n", row, measured[row])
			checkAgainstDocs(t, string(page), row, measured[row])
		}
		loop, fused := measured["| "+g.name+" | batch loop |"], measured["| "+g.name+" | fused batch |"]
		if loop["ATOMICS"] > 2*fused["ATOMICS"] || loop["WARP_INSTRUCTIONS"] > 3*fused["WARP_INSTRUCTIONS"] {
			t.Errorf("%s: the batch loop has over 2 times the fused atomics, or 3 times the instructions", g.name)
		}
	}
}

func TestCountsRepeatForASeed(t *testing.T) {
	s := useStandIn(t)
	b, m := open(t, Options{}), randomGraph(t, 300, 1500)
	for _, run := range []func(*testing.T, *semiring.Matrix){fusedBFS, vectorLoop, batchLoop} {
		first, second := load(t, b, m), load(t, b, m)
		equal(t, "counts", s.count(func() { run(t, first) }), s.count(func() { run(t, second) }))
	}
}

func checkAgainstDocs(t *testing.T, page, row string, got counts) {
	_, rest, _ := strings.Cut(page, row)
	rest, _, _ = strings.Cut(rest, "\n")
	cells := regexp.MustCompile(`\d+`).FindAllString(rest, -1)
	if len(cells) != len(counters) {
		t.Errorf("docs/cuda.md lacks the row %s", row)
		return
	}
	for k, name := range counters {
		documented, err := strconv.ParseInt(cells[k], 10, 64)
		must(t, err)
		if got[name] > documented && 5*got[name] >= 6*documented {
			t.Errorf("%s %s grew by a fifth or more, from %d to %d", row, name, documented, got[name])
		}
	}
}
