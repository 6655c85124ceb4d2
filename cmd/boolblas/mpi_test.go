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

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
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

func pidOf(t *testing.T, dir string, rank int) int {
	text, _ := os.ReadFile(filepath.Join(dir, fmt.Sprint("pid.", rank)))
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil {
		t.Fatal(err)
	}
	return pid
}

// No rank may end, and so have the launcher kill the others, while rank 0 saves.
func TestSignalSavesOnASlowDisk(t *testing.T) {
	strace, err := exec.LookPath("strace")
	if err != nil {
		t.Skip("strace is needed to slow the disk")
	}
	for ranks := 1; ranks <= 3; ranks++ {
		for signal, want := range signalStatuses {
			t.Run(fmt.Sprint(ranks, " ranks, ", signal), func(t *testing.T) {
				dir := t.TempDir()
				c := mpirun(t, dir, ranks, endless)
				c.Path = strace
				c.Args = append(strings.Fields("strace -f --seccomp-bpf -o /dev/null -e trace=fsync -e inject=fsync:delay_enter=600000"), c.Args...)
				stderr := start(t, c)
				awaitFile(t, filepath.Join(dir, "state"))
				if err := os.Remove(filepath.Join(dir, "state")); err != nil { // so that only the signal can bring it back
					t.Fatal(err)
				}
				for rank := range ranks {
					if signal != syscall.SIGHUP || rank == ranks-1 { // one rank's signal is enough
						_ = syscall.Kill(pidOf(t, dir, rank), signal)
					}
				}
				if got := exitStatus(c.Wait()); got != want || !strings.Contains(stderr.String(), "the same command resumes") {
					t.Errorf("status %d, %s", got, stderr)
				}
				if _, err := partfile.ReadFile(filepath.Join(dir, "state")); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func TestJobThatLosesARankResumesWithOthers(t *testing.T) {
	const resumable = closenessRun + savingOften
	killAndResume(t, closenessRun, 20, func(dir string) (killed, midway bool, output string) {
		ranks := 2 + rand.N(2)
		c := mpirun(t, dir, ranks, resumable)
		start(t, c)
		awaitFile(t, filepath.Join(dir, "state"))
		pid := pidOf(t, dir, rand.N(ranks))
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
