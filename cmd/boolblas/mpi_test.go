//go:build mpi && unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// openMPI lets Open MPI run anywhere, and keeps its traffic on this machine.
var openMPI = []string{
	"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
	"OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_mpi_yield_when_idle=1",
	"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_btl_vader_single_copy_mechanism=none",
	"OMPI_MCA_osc=sm", "OMPI_MCA_plm=isolated", "OMPI_MCA_oob_tcp_if_include=lo", "PMIX_MCA_ptl_tcp_if_include=lo",
	"OMPI_MCA_odls_base_sigkill_timeout=0",
}

func TestMPIScripts(t *testing.T) { runScripts(t, "testdata/mpi", openMPI...) }

// mpirun starts ranks that each leave their process id in a file.
func mpirun(tb testing.TB, dir string, ranks int, args string) *exec.Cmd {
	c := exec.CommandContext(tb.Context(), "mpirun", "-n", strconv.Itoa(ranks), "sh", "-c",
		"echo $$ > pid.$OMPI_COMM_WORLD_RANK; exec boolblas --mpi=true "+args)
	c.Dir, c.Env = dir, append(os.Environ(), openMPI...)
	return c
}

func TestJobThatLosesARankResumesWithOthers(t *testing.T) {
	killAndResume(t, 20, func(dir string) (killed, midway bool, output string) {
		ranks := 2 + rand.N(2)
		c := mpirun(t, dir, ranks, resumable)
		start(t, c)
		awaitFile(t, filepath.Join(dir, "state"))
		text, _ := os.ReadFile(filepath.Join(dir, fmt.Sprint("pid.", rand.N(ranks))))
		pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
		if err != nil {
			t.Fatal(err)
		}
		// Rounds are few and their length is unknown, so most kills wait for the first.
		for deadline := time.Now().Add(rand.N(time.Second)); !isMidway(t, dir) && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(rand.N(10 * time.Millisecond))
		_ = syscall.Kill(pid, syscall.SIGKILL) // it may have ended
		killed, midway = c.Wait() != nil, isMidway(t, dir)
		output, _ = succeed(t, mpirun(t, dir, 1+(ranks+rand.N(2))%3, resumable))
		return killed, midway, output
	})
}

// BenchmarkRanks times whole jobs of one-thread ranks, from mpirun's start to
// its end, with reading a prepared graph and writing the result.
func BenchmarkRanks(b *testing.B) {
	for _, graph := range []string{"kron:19", "urand:17"} {
		b.Run(graph, func(b *testing.B) { compareRanks(b, graph) })
	}
}

func compareRanks(b *testing.B, graph string) {
	dir := b.TempDir()
	succeed(b, boolblas(b, dir, "convert "+graph+" graph.bbm"))
	var took [2]time.Duration
	for b.Loop() {
		var outputs [2]string
		for k := range took {
			start := time.Now()
			outputs[k], _ = succeed(b, mpirun(b, dir, k+1, "closeness graph.bbm --threads 1"))
			took[k] += time.Since(start)
		}
		if outputs[0] != outputs[1] {
			b.Fatal("the outputs differ")
		}
	}
	b.ReportMetric(took[0].Seconds()/float64(b.N), "s/one-rank")
	b.ReportMetric(took[1].Seconds()/float64(b.N), "s/two-ranks")
	b.ReportMetric(took[0].Seconds()/took[1].Seconds(), "speedup")
}
