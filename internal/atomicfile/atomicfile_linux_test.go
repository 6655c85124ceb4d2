package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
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

// A file that is mounted on another, as by docker -v, cannot be renamed over.
func TestWritesIntoBindMountedFile(t *testing.T) {
	outside, inside := filepath.Join(t.TempDir(), "out"), filepath.Join(t.TempDir(), "out")
	must(t, put(outside, "earlier, and longer"))
	must(t, put(inside, ""))
	onOwnThread(t, func() error {
		if syscall.Unshare(syscall.CLONE_NEWNS) != nil || syscall.Mount("", "/", "", syscall.MS_REC|syscall.MS_PRIVATE, "") != nil {
			return errors.ErrUnsupported
		}
		if err := syscall.Mount(outside, inside, "", syscall.MS_BIND, ""); err != nil {
			return err
		}
		return errors.Join(put(inside, "later"), syscall.Unmount(inside, 0))
	})
	holds(t, outside, "later")
	holds(t, inside, "")
}

func TestWritesIntoAnotherUsersFile(t *testing.T) {
	for name, mode := range map[string]fs.FileMode{"sticky": 0o777 | fs.ModeSticky, "closed": 0o755} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, "out")
			must(t, put(path, "earlier, and longer"))
			must(t, errors.Join(os.Chmod(filepath.Dir(dir), 0o755), os.Chmod(dir, mode), os.Chmod(path, 0o666)))
			onOwnThread(t, func() error {
				const nobody = 65534
				if os.Geteuid() != 0 || syscall.Setfsuid(nobody) != nil {
					return errors.ErrUnsupported
				}
				if err := CheckRecoverable(path); (err != nil) != (name == "closed") {
					t.Error("CheckRecoverable:", err)
				}
				return put(path, "later")
			})
			holds(t, path, "later")
		})
	}
}

// onOwnThread runs do on a thread that ends with it, and takes its mounts and
// its user along.
func onOwnThread(t *testing.T, do func() error) {
	t.Helper()
	result := make(chan error)
	go func() {
		runtime.LockOSThread()
		result <- do()
	}()
	err := <-result
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip("this needs the rights of root")
	}
	must(t, err)
}
