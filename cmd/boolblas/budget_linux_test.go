//go:build !race

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// eachCommand has a short run of each command that takes a graph.
var eachCommand = []string{
	"bfs %s --source 1 --parents", "msbfs %s --source 1 --source 2", "path %s --source 1 --target 2",
	"closeness %s --samples 600", "closeness %s --shard 1/100 -o part", "betweenness %s --samples 16",
	"components %s", "components %s --strong", "cores %s", "triangles %s", "diameter %s",
	"eccentricity %s", "info %s --reorder degree", "convert %s out.bbm",
}

// leastCap returns a limit, in MiB, just above what the Go runtime needs to start.
// Its heap starts at a random address, and may at once cross into a second arena.
func leastCap(t *testing.T, flag string) int {
	const step, arena = 8, 64
	limit := 2048
	for _, stride := range []int{4 * step, step} {
		for shell(t, "", fmt.Sprintf("ulimit %s %d && exec boolblas --version", flag, (limit-stride)<<10)).Run() == nil {
			limit -= stride
		}
	}
	if flag == "-v" {
		limit += arena
	}
	return limit + step
}

func TestEachCommandFinishesOrSaysWhatItNeeds(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs hundreds of commands")
	}
	dir := t.TempDir()
	succeed(t, boolblas(t, dir, "convert kron:15 graph.mtx"))
	refusal := regexp.MustCompile(`(?m)^boolblas: .*not enough memory: .*needs .*\d.*ulimit.*\n\z`)
	for _, flag := range []string{"-d", "-v"} {
		least, refused, finished := leastCap(t, flag), 0, 0
		for step := range 20 {
			for k, args := range eachCommand {
				if (k+step)%4 != 0 { // each command meets every fourth cap
					continue
				}
				limit := least + step*step/2
				args = fmt.Sprintf(args, []string{"graph.mtx", "kron:15"}[step/4%2])
				c := shell(t, dir, fmt.Sprintf("ulimit %s %d && exec boolblas %s >/dev/null", flag, limit<<10, args))
				out, err := c.CombinedOutput()
				switch status := exitStatus(err); {
				case status == 0:
					finished++
				case status == 1 && refusal.Match(out) && !strings.Contains(string(out), "goroutine"):
					refused++
				default:
					t.Errorf("%s: status %d, %.400s", c, status, out)
				}
			}
		}
		t.Logf("ulimit %s from %d MiB: %d finished, %d were refused", flag, least, finished, refused)
		if finished == 0 {
			t.Errorf("ulimit %s: nothing finished", flag)
		}
	}
}

// Under a limit the work is done by a child, which must get signals and descriptors.
func TestLimitChangesNothingElse(t *testing.T) {
	const limited = "ulimit -d 2000000 && exec boolblas "
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "edges"), []byte("1 2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	stdout, stderr := succeed(t, shell(t, dir, limited+"diameter /dev/fd/3 3<edges"))
	if stdout != "diameter\n1\n" || !strings.Contains(stderr, "diameter: 1") {
		t.Errorf("got %q and %q", stdout, stderr)
	}
	if got := exitStatus(shell(t, dir, limited+"bfs").Run()); got != exitUsage {
		t.Errorf("wrong usage gives status %d", got)
	}
	c := shell(t, dir, limited+endless)
	notes := start(t, c)
	awaitFile(t, filepath.Join(dir, "state"))
	_ = c.Process.Signal(syscall.SIGTERM)
	if got := exitStatus(c.Wait()); got != 143 || !strings.Contains(notes.String(), "the same command resumes") {
		t.Errorf("status %d, %s", got, notes)
	}
}

// BenchmarkPeak reports each command's peak of resident memory under a budget. It
// should stay below the graph's forms, plus the budget, plus 50 MiB.
func BenchmarkPeak(b *testing.B) {
	dir := b.TempDir()
	succeed(b, boolblas(b, dir, "convert kron:19 graph.bbm"))
	commands := append([]string{"closeness %s --shard 1/4 -o part --checkpoint state --checkpoint-every 2s"}, eachCommand...)
	for _, args := range commands {
		for _, threads := range []int{1, 8, 64} {
			args := fmt.Sprintf(args+" --threads %d", "graph.bbm", threads)
			b.Run(strings.ReplaceAll(args, "/", " of "), func(b *testing.B) {
				var peak int64
				for b.Loop() {
					_ = os.Remove(filepath.Join(dir, "state")) // there may be none
					c := boolblas(b, dir, args+" --max-memory 300MiB")
					if err := c.Run(); err != nil {
						b.Fatal(err)
					}
					peak = max(peak, c.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
				}
				b.ReportMetric(float64(peak)/1024, "peak-MiB")
			})
		}
	}
}
