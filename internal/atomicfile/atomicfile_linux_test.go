package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestKeepsPermissions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, put(path, "earlier"))
	for _, mode := range []fs.FileMode{0o600, 0o666} {
		must(t, os.Chmod(path, mode))
		must(t, put(path, "later"))
		if info, err := os.Stat(path); err != nil || info.Mode() != mode {
			t.Errorf("got %v, %v; want mode %v", info, err, mode)
		}
	}
}

func TestFollowsLinks(t *testing.T) {
	dir := t.TempDir()
	must(t, os.MkdirAll(dir+"/a/b", 0o777))
	must(t, os.Symlink("a/b", dir+"/folder"))
	must(t, os.Symlink("folder/../target", dir+"/link"))
	for _, text := range []string{"dangling", "present"} {
		must(t, put(dir+"/link", text))
		holds(t, dir+"/a/target", text)
	}
	must(t, os.Symlink("loop", dir+"/loop"))
	if err := put(dir+"/loop", ""); !errors.Is(err, syscall.ELOOP) {
		t.Errorf("got %v, want ELOOP", err)
	}
}

func TestWritesIntoPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	written := make(chan error)
	go func() { written <- put(path, "through") }()
	holds(t, path, "through")
	must(t, <-written)
}

func TestAppendsToDescriptor(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	defer log.Close()
	for _, text := range []string{"one ", "two"} {
		must(t, put(fmt.Sprint("/proc/self/fd/", log.Fd()), text))
	}
	holds(t, log.Name(), "one two")
}

// A limit on file size fails a write as a full disk does.
func TestFailedWriteKeepsEarlierFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, put(path, "earlier"))
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4, Max: limit.Max}))
	err := put(path, "more than four bytes")
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	if !errors.Is(err, syscall.EFBIG) {
		t.Errorf("got %v, want EFBIG", err)
	}
	holds(t, path, "earlier")
}
