package supervisor

import (
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"

	"github.com/boolblas/boolblas/internal/memory"
)

// stderrVariable marks the child, and holds the descriptor of the real standard
// error. Descriptor 2, where the runtime writes, leads to the parent.
const stderrVariable = "BOOLBLAS_SUPERVISED_STDERR"

const (
	self        = "/proc/self/exe"
	crashStatus = 2
	exitSignal  = 128
)

// runtimeStderr is descriptor 2 in the child. A file that nothing refers to would
// be closed.
var runtimeStderr *os.File

// Needed reports whether this process should call [Run] in place of its work.
// In the child it also restores os.Stderr.
func Needed() bool {
	if descriptor, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		runtimeStderr = os.Stderr
		os.Stderr = os.NewFile(uintptr(descriptor), runtimeStderr.Name())
		return false
	}
	if len(memory.ResourceLimits()) == 0 {
		return false
	}
	_, err := os.Stat(self)
	return err == nil
}

// Run runs this command again, passes the signals on, and returns its exit status
// as a shell would.
func Run(signals []os.Signal) (status int, err error) {
	runtime.GOMAXPROCS(1)  // each thread counts against the limit
	runtime.LockOSThread() // the child is killed when the thread that started it ends
	child, err := command()
	if err != nil {
		return 0, err
	}
	reports, err := child.StderrPipe()
	if err != nil {
		return 0, err
	}
	received := make(chan os.Signal, len(signals))
	signal.Notify(received, signals...)
	signal.Ignore(syscall.SIGPIPE)
	if err := child.Start(); err != nil {
		return 0, err
	}
	go func() {
		for s := range received {
			_ = child.Process.Signal(s) // it may have ended
		}
	}()
	exhausted := relay(os.Stderr, reports)
	if err := child.Wait(); child.ProcessState == nil {
		return 0, err
	}
	end := child.ProcessState.Sys().(syscall.WaitStatus)
	switch {
	case exhausted && (end.ExitStatus() == crashStatus || end.Signaled()):
		return 0, ErrExhausted
	case end.Signaled():
		return exitSignal + int(end.Signal()), nil
	}
	return end.ExitStatus(), nil
}

func command() (*exec.Cmd, error) {
	// Unlike ExtraFiles, this leaves alone the descriptors that a shell or an MPI
	// launcher has passed.
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return nil, err
	}
	path, err := os.Executable() // keeps the name that ps shows
	if err != nil {
		path = self
	}
	child := exec.Command(path)
	child.Args, child.Stdin, child.Stdout = os.Args, os.Stdin, os.Stdout
	child.Env = append(os.Environ(), stderrVariable+"="+strconv.Itoa(stderr))
	child.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return child, nil
}
