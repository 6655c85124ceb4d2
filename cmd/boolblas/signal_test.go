//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	ossignal "os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
)

// Each of these runs takes several chunks, and savingOften saves after each.
const (
	closenessRun   = "closeness urand:13 --harmonic --threads 1"
	betweennessRun = "betweenness urand:10 --threads 1"
	savingOften    = " --checkpoint state --checkpoint-every 1ns"
	endless        = "closeness grid:200x200 --backend reference --checkpoint state"
)

var signalStatuses = map[syscall.Signal]int{syscall.SIGHUP: 129, syscall.SIGINT: 130, syscall.SIGTERM: 143}

func start(t *testing.T, c *exec.Cmd) (stderr *bytes.Buffer) {
	stderr = new(bytes.Buffer)
	c.Stderr = stderr
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	return stderr
}

func awaitFile(t *testing.T, pattern string) {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if found, _ := filepath.Glob(pattern); len(found) > 0 {
			return
		}
	}
	t.Fatalf("%s did not appear", pattern)
}

// isMidway reports whether dir holds the checkpoint of an unfinished run.
func isMidway(t *testing.T, dir string) bool {
	file, err := partfile.ReadFile(filepath.Join(dir, "state"))
	if os.IsNotExist(err) {
		return false
	} else if err != nil {
		t.Fatal(err)
	}
	done := file.Partial.Done()
	return 0 < done.Count() && done.Count() < done.Len()
}

// killAndResume repeats an attempt, which kills a run at a random moment and
// resumes it, until so many kills have met a run and a quarter of them one with
// a checkpoint of part of the work.
func killAndResume(t *testing.T, wholeRun string, kills int, attempt func(dir string) (killed, midway bool, output string)) {
	want, _ := succeed(t, boolblas(t, "", wholeRun))
	met, resumed := 0, 0
	for range 20 * kills {
		killed, midway, got := attempt(t.TempDir())
		if got != want && (wholeRun == closenessRun || !nearlyEqual(got, want)) {
			t.Fatalf("the output differs after kill %d", met+1)
		}
		if killed {
			met++
		}
		if midway {
			resumed++
		}
		if met >= kills && resumed > kills/4 {
			t.Logf("%d kills, %d of them with part of the work saved", met, resumed)
			return
		}
	}
	t.Fatalf("only %d kills met a run, %d of them midway", met, resumed)
}

func TestKilledRunResumes(t *testing.T) {
	t.Run("closeness", func(t *testing.T) { testKilledRunResumes(t, closenessRun, 20) })
	t.Run("betweenness", func(t *testing.T) { testKilledRunResumes(t, betweennessRun, 4) })
}

func testKilledRunResumes(t *testing.T, wholeRun string, kills int) {
	if testing.Short() {
		kills = 2
	}
	resumable := wholeRun + savingOften
	began := time.Now()
	succeed(t, boolblas(t, t.TempDir(), resumable))
	length := time.Since(began)
	killAndResume(t, wholeRun, kills, func(dir string) (killed, midway bool, output string) {
		c := boolblas(t, dir, resumable)
		start(t, c)
		time.Sleep(rand.N(length))
		_ = c.Process.Kill() // it may have ended
		killed, midway = exitStatus(c.Wait()) == exitSignal+int(syscall.SIGKILL), isMidway(t, dir)
		began := time.Now()
		output, stderr := succeed(t, boolblas(t, dir, resumable))
		if midway && !strings.Contains(stderr, "resuming from state") {
			t.Errorf("no word of resuming in %q", stderr)
		} else if !strings.Contains(stderr, "resuming") {
			length = time.Since(began) // follows the machine's load
		}
		return killed, midway, output
	})
}

func TestSignalSavesAndLocks(t *testing.T) {
	for signal, want := range signalStatuses {
		if ossignal.Ignored(signal) && signal == syscall.SIGHUP {
			continue // the tests run under nohup
		}
		dir := t.TempDir()
		c := boolblas(t, dir, endless)
		stderr := start(t, c)
		awaitFile(t, filepath.Join(dir, "state"))
		link := filepath.Join(t.TempDir(), "link")
		if err := os.Symlink(filepath.Join(dir, "state"), link); err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"state", link} {
			out, err := boolblas(t, dir, "closeness grid:2x2 --checkpoint "+name).CombinedOutput()
			if exitStatus(err) != 1 || !bytes.Contains(out, []byte("another run is using")) {
				t.Errorf("a second run on %s: %v, %s", name, err, out)
			}
		}
		if err := os.Remove(filepath.Join(dir, "state")); err != nil { // so that only the signal can bring it back
			t.Fatal(err)
		}
		_ = c.Process.Signal(signal)
		if got := exitStatus(c.Wait()); got != want || !strings.Contains(stderr.String(), "the same command resumes") {
			t.Errorf("%v: status %d, %s", signal, got, stderr)
		}
		expectFiles(t, dir, "state")
	}
}

func TestNohupKeepsARunGoing(t *testing.T) {
	dir := t.TempDir()
	c := shell(t, dir, "trap '' HUP; exec boolblas "+endless)
	stderr := start(t, c)
	awaitFile(t, filepath.Join(dir, "state"))
	_ = c.Process.Signal(syscall.SIGHUP)
	time.Sleep(50 * time.Millisecond) // so that it would be the first to arrive
	_ = c.Process.Signal(syscall.SIGTERM)
	if got := exitStatus(c.Wait()); got != 143 {
		t.Errorf("status %d, %s", got, stderr)
	}
}

func shell(tb testing.TB, dir, script string) *exec.Cmd {
	c := exec.CommandContext(tb.Context(), "sh", "-c", script)
	c.Dir = dir
	return c
}

func expectFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, _ := os.ReadDir(dir)
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func interrupt(t *testing.T, c *exec.Cmd, stderr *bytes.Buffer) {
	t.Helper()
	_ = c.Process.Signal(os.Interrupt)
	if got := exitStatus(c.Wait()); got != 130 || stderr.String() != "boolblas: interrupted\n" {
		t.Errorf("status %d, %q", got, stderr)
	}
}

func TestInterruptWhileReading(t *testing.T) {
	c := boolblas(t, "", "info -")
	in, _ := c.StdinPipe()
	stderr := start(t, c)
	if _, err := io.WriteString(in, strings.Repeat("1 2\n", 1<<16)); err != nil { // more than a pipe holds
		t.Fatal(err)
	}
	interrupt(t, c, stderr)
}

func TestInterruptWhileOutputIsBlocked(t *testing.T) {
	c := boolblas(t, "", "bfs grid:300x300 --source 0")
	out, _ := c.StdoutPipe()
	stderr := start(t, c)
	if _, err := out.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	interrupt(t, c, stderr)
}

func TestInterruptLeavesTheEarlierOutput(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "out"), []byte("earlier"), 0o666); err != nil {
		t.Fatal(err)
	}
	c := boolblas(t, dir, "msbfs grid:100000x1 --backend reference --source 0 -o out")
	stderr := start(t, c)
	awaitFile(t, filepath.Join(dir, ".*.tmp"))
	interrupt(t, c, stderr)
	expectFiles(t, dir, "out")
	if text, _ := os.ReadFile(filepath.Join(dir, "out")); string(text) != "earlier" {
		t.Errorf("the file holds %.20q", text)
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	for _, args := range []string{"bfs grid:300x300 --source 0", "msbfs grid:300x300 --source 0 --source 1", "convert grid:300x300 -"} {
		c := boolblas(t, "", args)
		out, _ := c.StdoutPipe()
		stderr := start(t, c)
		if _, err := out.Read(make([]byte, 1)); err != nil {
			t.Fatal(err)
		}
		out.Close()
		if err := c.Wait(); err != nil || stderr.Len() > 0 {
			t.Errorf("%s: %v, %q", args, err, stderr)
		}
	}
}
