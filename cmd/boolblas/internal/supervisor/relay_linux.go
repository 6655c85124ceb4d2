package supervisor

import (
	"bufio"
	"io"
	"regexp"
)

// headBytes is enough of a crash report to tell its cause.
const headBytes = 1024

var (
	crash = regexp.MustCompile(`^(fatal error|runtime|runtime/cgo|SIGSEGV): `)
	// exhaustion also covers a nil pointer inside the runtime, whose collector
	// does not check every allocation.
	exhaustion = regexp.MustCompile(`out of memory|cannot allocate|cannot map|failed to reserve|pthread_create|new OS thread` +
		`|addr=0x0\n\ngoroutine 0 .*\nruntime\.`)
)

// relay copies what the child writes to descriptor 2, unless it is a report of
// running out of memory. It reads to the end, so that the child never blocks.
func relay(out io.Writer, reports io.Reader) (exhausted bool) {
	lines := bufio.NewReader(reports)
	for {
		text, err := lines.ReadBytes('\n')
		if !exhausted && crash.Match(text) {
			head, _ := lines.Peek(headBytes) // a shorter report ends sooner
			exhausted = exhaustion.Match(append(text, head...))
		}
		if !exhausted && len(text) > 0 {
			_, _ = out.Write(text) // there is nowhere else to say it
		}
		if err != nil {
			return exhausted
		}
	}
}
