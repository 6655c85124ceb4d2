package supervisor

import (
	"strings"
	"testing"
)

func TestOnlyReportsOfExhaustionAreHeldBack(t *testing.T) {
	const before, stacks = "a warning from a library\n", "\ngoroutine 1 [running]:\nmain.main()\n"
	for report, want := range map[string]bool{
		"fatal error: runtime: out of memory\n":                                                       true,
		"runtime: out of memory: cannot allocate 4194304-byte block (0 in use)\n":                     true,
		"runtime/cgo: pthread_create failed: Resource temporarily unavailable\nSIGABRT: abort\n":      true,
		"SIGSEGV: segmentation violation\nPC=0x1 m=1 addr=0x0\n\ngoroutine 0 [idle]:\nruntime.f()\n":  true,
		"SIGSEGV: segmentation violation\nPC=0x1 m=1 addr=0x0\nsignal arrived during cgo execution\n": false,
		"fatal error: concurrent map writes\n":                                                        false,
		"panic: runtime error: index out of range\n":                                                  false,
	} {
		var out strings.Builder
		got, text := relay(&out, strings.NewReader(before+report+stacks)), before+report+stacks
		if want {
			text = before
		}
		if got != want || out.String() != text {
			t.Errorf("%q: got %v, and passed on %q", report, got, out.String())
		}
	}
}
