// Package atomicfile replaces files so that a failure leaves the earlier one whole.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const (
	bufferBytes = 1 << 16
	maxLinks    = 40
)

// Write calls fill with a buffered writer, and puts what it wrote at path once
// all of it is on disk. On any error an earlier file stays as it was.
//
// Write follows symbolic links, keeps an earlier file's permissions and does
// not replace a file that it may not write. A device, a pipe or an open
// descriptor such as /dev/stdout cannot be replaced, and is written directly.
func Write(path string, fill func(io.Writer) error) error {
	target, descriptor, err := resolve(path)
	if err != nil {
		return failure(path, err)
	}
	earlier, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, target, nil, fill)
	case err != nil:
		return failure(path, err)
	}
	// Appending keeps what a shell's >> or an earlier command put there.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return failure(path, err)
	}
	if descriptor || !earlier.Mode().IsRegular() {
		return closeAfter(path, file, fillFile(path, file, fill))
	}
	_ = file.Close() // opened only to learn that it may be written
	return replace(path, target, earlier, fill)
}

// resolve follows links to the name that is to be replaced, which need not
// exist, and reports whether they lead to one of the process's descriptors.
func resolve(path string) (target string, descriptor bool, err error) {
	for range maxLinks {
		dir, name := filepath.Split(path)
		if dir, err = filepath.EvalSymlinks(dir + "."); err != nil {
			return "", false, err
		}
		if dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") && filepath.Base(dir) == "fd" {
			return path, true, nil
		}
		path = filepath.Join(dir, name)
		next, err := os.Readlink(path)
		if err != nil { // not a link
			return path, false, nil
		}
		if path = next; !filepath.IsAbs(next) {
			path = dir + string(filepath.Separator) + next // Join would resolve .. before links
		}
	}
	return "", false, syscall.ELOOP
}

func replace(path, target string, earlier fs.FileInfo, fill func(io.Writer) error) error {
	mode := fs.FileMode(0o666)
	if earlier != nil {
		mode = earlier.Mode().Perm()
	}
	dir := filepath.Dir(target)
	temporary := filepath.Join(dir, fmt.Sprintf(".boolblas-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return failure(path, err)
	}
	defer os.Remove(temporary) // gone already after the rename
	defer file.Close()         // in case fill panics
	if earlier != nil {
		_ = file.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	if err = fillFile(path, file, fill); err == nil {
		err = failure(path, file.Sync())
	}
	if err = closeAfter(path, file, err); err != nil {
		return err
	}
	if err = os.Rename(temporary, target); err != nil {
		return failure(path, err)
	}
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync() // makes the rename last; not every system can
		_ = folder.Close()
	}
	return nil
}

func fillFile(path string, file *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(namedWriter{path, file}, bufferBytes)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

func closeAfter(path string, file *os.File, err error) error {
	if closeErr := file.Close(); err == nil {
		return failure(path, closeErr)
	}
	return err
}

// namedWriter reports errors under the caller's path, not the temporary one.
type namedWriter struct {
	path string
	file *os.File
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	return n, failure(w.path, err)
}

func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
