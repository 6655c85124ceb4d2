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

// File is a buffered output that takes its place on Commit.
type File struct {
	path      string // as the caller gave it
	target    string // path without links
	temporary string // empty if file is the target itself
	file      *os.File
	buffer    *bufio.Writer
}

// Write is Create, fill and Commit. On any error an earlier file stays as it was.
func Write(path string, fill func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Abort()
	if err := fill(f); err != nil {
		return err
	}
	return f.Commit()
}

// Create starts to replace the file at path. Defer Abort, and call Commit.
//
// It follows symbolic links, keeps an earlier file's permissions and refuses a
// file that it may not write. A device, a pipe or an open descriptor such as
// /dev/stdout cannot be replaced, and is written directly.
func Create(path string) (*File, error) {
	f := &File{path: path}
	if err := f.open(); err != nil {
		return nil, failure(path, err)
	}
	f.buffer = bufio.NewWriterSize(f.file, bufferBytes)
	return f, nil
}

func (f *File) open() error {
	target, descriptor, err := resolve(f.path)
	if err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	earlier, err := os.Stat(f.path)
	if err == nil {
		// Appending keeps what a shell's >> or an earlier command put there.
		f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil || descriptor || !earlier.Mode().IsRegular() {
			return err
		}
		_ = f.file.Close() // opened only to learn that it may be written
		mode = earlier.Mode().Perm()
	} else if !errors.Is(err, fs.ErrNotExist) || f.path == "" {
		return err
	}
	f.target = target
	f.temporary = filepath.Join(filepath.Dir(target), fmt.Sprintf(".boolblas-%016x.tmp", rand.Uint64()))
	f.file, err = os.OpenFile(f.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil && earlier != nil {
		_ = f.file.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	return err
}

// Write buffers p. After an error, Commit fails too.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.buffer.Write(p)
	return n, failure(f.path, err)
}

// Commit puts the file in place once all of it is on disk.
func (f *File) Commit() error {
	defer f.Abort()
	return failure(f.path, f.commit())
}

func (f *File) commit() error {
	if err := f.buffer.Flush(); err != nil {
		return err
	}
	if f.temporary == "" {
		return f.file.Close()
	}
	if err := f.file.Sync(); err != nil {
		return err
	}
	if err := f.file.Close(); err != nil {
		return err
	}
	if err := os.Rename(f.temporary, f.target); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(f.target)); err == nil {
		_ = folder.Sync() // makes the rename last; not every system can
		_ = folder.Close()
	}
	return nil
}

// Abort drops what was written. After Commit it does nothing.
func (f *File) Abort() {
	_ = f.file.Close()
	if f.temporary != "" {
		_ = os.Remove(f.temporary)
	}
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

// failure reports err under the caller's path, not the temporary one.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
