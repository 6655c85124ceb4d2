//go:build !cgo

package supervisor

import (
	"os/exec"
	"syscall"

	"github.com/boolblas/boolblas/internal/memory"
)

// shrinkThreads does for the child what a build with cgo does in a constructor.
// The CUDA binding starts threads through glibc even without cgo.
func shrinkThreads(child *exec.Cmd) {
	const tightLimit, smallStack = 4 << 30, 256 << 10
	child.Env = append(child.Env, "MALLOC_ARENA_MAX=1")
	var stack syscall.Rlimit
	if memory.Tightest().Bytes < tightLimit && syscall.Getrlimit(syscall.RLIMIT_STACK, &stack) == nil {
		stack.Cur = min(stack.Cur, smallStack)
		_ = syscall.Setrlimit(syscall.RLIMIT_STACK, &stack) // only a saving
	}
}
