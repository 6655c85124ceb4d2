package main

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this binary on PATH as boolblas, for the scripts and for exec.
func TestMain(m *testing.M) {
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // or each process idles for a second
	testscript.Main(m, map[string]func(){"boolblas": main})
}

func TestScripts(t *testing.T) { runScripts(t, "testdata/script") }

// runScripts gives the scripts $TESTDATA and two commands. "status N PROGRAM…" is
// exec for a program that must exit with N, and "near A B" is cmp for rounded numbers.
func runScripts(t *testing.T, dir string, environment ...string) {
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(append(env.Vars, "TESTDATA="+here+"/testdata", "GORACE="+os.Getenv("GORACE")), environment...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"near": func(ts *testscript.TestScript, _ bool, args []string) {
				if got, want := ts.ReadFile(args[0]), ts.ReadFile(args[1]); !nearlyEqual(got, want) {
					ts.Fatalf("%s and %s differ:\n%.300s\n%.300s", args[0], args[1], got, want)
				}
			},
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := exitStatus(ts.Exec(args[1], args[2:]...)); strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d, want %s", got, args[0])
				}
			},
		},
	})
}

// nearlyEqual reports whether two tables differ only in their numbers' last digits.
func nearlyEqual(a, b string) bool {
	return slices.EqualFunc(strings.Fields(a), strings.Fields(b), func(a, b string) bool {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		return a == b || errX == nil && errY == nil && math.Abs(x-y) <= 1e-9*math.Abs(y)
	})
}

// exitStatus is what a shell would report, or -1 for a process that did not start.
func exitStatus(err error) int {
	var exit *exec.ExitError
	switch {
	case err == nil:
		return 0
	case errors.As(err, &exit):
		if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
			return exitSignal + int(status.Signal())
		}
		return exit.ExitCode()
	}
	return -1
}

// boolblas returns a command for arguments that hold no spaces, in dir.
func boolblas(tb testing.TB, dir, args string) *exec.Cmd {
	c := exec.CommandContext(tb.Context(), "boolblas", strings.Fields(args)...)
	c.Dir = dir
	return c
}

// succeed runs c, and returns its standard output and error.
func succeed(tb testing.TB, c *exec.Cmd) (stdout, stderr string) {
	tb.Helper()
	var out, notes bytes.Buffer
	c.Stdout, c.Stderr = &out, &notes
	if err := c.Run(); err != nil {
		tb.Fatalf("%s: %v\n%s", c, err, &notes)
	}
	return out.String(), notes.String()
}
