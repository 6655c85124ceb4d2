//go:build linux && (amd64 || arm64)

package cuda

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/matrix"
)

// exampleVertices are the vertices that some programs take after the graph.
var exampleVertices = map[string][]string{"distance": {"0", "299"}, "levels": {"0"}, "pathquery": {"0"}, "twohop": {"0"}}

// TestExamples runs each program of examples/ on the stand-in and on the reference backend.
func TestExamples(t *testing.T) {
	if !long {
		t.Skip("set BOOLBLAS_CUDA_LONG=1")
	}
	s, folder := useStandIn(t), t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", folder, "../examples/...").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	programs, err := os.ReadDir(folder)
	must(t, err)
	directed := writeGraph(t, randomGraph(t, 400, 900))
	for _, program := range programs {
		t.Run(program.Name(), func(t *testing.T) {
			for _, graph := range []string{"kron:9", "grid:20x20", directed} {
				run := func(backend string) (output, trace string) {
					arguments := append([]string{"-backend", backend, graph}, exampleVertices[program.Name()]...)
					command := exec.CommandContext(t.Context(), filepath.Join(folder, program.Name()), arguments...)
					command.Env = append(os.Environ(), "LD_LIBRARY_PATH="+filepath.Dir(s.path), "BOOLBLAS_STANDIN_TRACE=1")
					var stderr bytes.Buffer
					command.Stderr = &stderr
					out, err := command.Output()
					if err != nil {
						t.Fatalf("%s on %s: %v\n%s", graph, backend, err, &stderr)
					}
					return string(out), stderr.String()
				}
				want, _ := run("reference")
				got, trace := run("cuda")
				if !sameAnswer(program.Name(), got, want) {
					t.Errorf("%s: the answers differ", graph)
				}
				// Matching grows its trees on the host, so its frontiers must go there.
				// Betweenness loops on batches, and sends each batch its sources.
				if program.Name() != "matching" && program.Name() != "betweenness" {
					checkScalarsBetweenSteps(t, graph, trace)
				}
			}
		})
	}
}

func writeGraph(t *testing.T, m *matrix.Matrix) string {
	text := fmt.Appendf(nil, "%d %d\n", 0, 299)
	for from := range uint32(m.Rows()) {
		for _, to := range m.Row(from) {
			text = fmt.Appendf(text, "%d %d\n", from, to)
		}
	}
	path := filepath.Join(t.TempDir(), "directed.el")
	must(t, os.WriteFile(path, text, 0o600))
	return path
}

func sameAnswer(program, got, want string) bool {
	switch program {
	case "matching": // any one of the greatest size
		return strings.Count(got, "\n") == strings.Count(want, "\n")
	case "pagerank", "betweenness": // floats are summed in any order
		return slices.EqualFunc(strings.Fields(got), strings.Fields(want), func(a, b string) bool {
			x, err := strconv.ParseFloat(a, 64)
			y, _ := strconv.ParseFloat(b, 64)
			return err == nil && math.Abs(x-y) <= 1e-9*max(y, 1e-3)
		})
	}
	return got == want
}

// checkScalarsBetweenSteps counts the gaps between launches in which an array is
// copied. The check in Open ends with the launch of pack. After that a program may
// upload its graph, a transpose, the order and its input, and read its result.
func checkScalarsBetweenSteps(t *testing.T, graph, trace string) {
	const scalarBytes, mostGaps = 32, 5
	_, trace, opened := strings.Cut(trace, "launch pack")
	gaps := 0
	for gap := range strings.SplitSeq(trace, "launch") {
		if slices.ContainsFunc(strings.Fields(gap), func(field string) bool {
			size, err := strconv.Atoi(field)
			return err == nil && size > scalarBytes
		}) {
			gaps++
		}
	}
	t.Logf("%s: %d launches, and arrays are copied in %d gaps", graph, strings.Count(trace, "launch"), gaps)
	if !opened || gaps > mostGaps {
		t.Errorf("%s: arrays are copied in %d gaps between launches", graph, gaps)
	}
}
