//go:build !cgo

package supervisor

import (
	"os"
	"syscall"

	"github.com/boolblas/boolblas/internal/memory"
)

// init does what a build with cgo does in a constructor, since the CUDA binding
// starts threads through glibc even without cgo. Here the settings can reach
// glibc only through a new start of the program.
func init() {
	const (
		marker                 = "BOOLBLAS_SMALL_THREADS"
		tightLimit, smallStack = 4 << 30, 256 << 10
	)
	if os.Getenv(marker) != "" || len(memory.ResourceLimits()) == 0 {
		return
	}
	path, err := os.Executable()
	var stack syscall.Rlimit
	if err != nil || syscall.Getrlimit(syscall.RLIMIT_STACK, &stack) != nil {
		return
	}
	small := stack
	if memory.Tightest().Bytes < tightLimit {
		small.Cur = min(small.Cur, smallStack)
	}
	// All this is only a saving. If it fails, the program goes on as it was.
	_ = syscall.Setrlimit(syscall.RLIMIT_STACK, &small)
	_ = syscall.Exec(path, os.Args, append(os.Environ(), marker+"=1", "MALLOC_ARENA_MAX=1"))
	_ = syscall.Setrlimit(syscall.RLIMIT_STACK, &stack)
}
