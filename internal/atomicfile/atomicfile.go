// Package atomicfile replaces files so that a failure leaves the earlier one whole.
//
// The new content goes to a temporary file beside the target, which is renamed
// once it is on disk. Some files can be written but not replaced, such as one
// that is bind-mounted. The temporary file is then copied into the target.
// Content that is complete is never deleted before it is in place.
package atomicfile

import (
	"bufio"
	"cmp"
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
	temporary string // empty if file is the target itself, and after Commit
	elsewhere bool   // temporary is not in the target's folder
	file      *os.File
	buffer    *bufio.Writer
}

// Write is Create, fill and Commit. If fill fails, an earlier file stays as it was.
func Write(path string, fill func(io.Writer) error) error { return write(path, randomName, fill) }

func write(path string, name namer, fill func(io.Writer) error) error {
	f, err := create(path, name)
	if err != nil {
		return err
	}
	defer f.Abort()
	if err := fill(f); err != nil {
		return err
	}
	return f.Commit()
}

// namer returns the path of a temporary file for target.
type namer func(target string) string

func randomName(target string) string { return temporaryName(target, rand.Uint64()) }

func temporaryName(target string, id uint64) string {
	return filepath.Join(filepath.Dir(target), fmt.Sprintf(".boolblas-%016x.tmp", id))
}

// Create starts to replace the file at path. Defer Abort, and call Commit.
//
// It follows symbolic links, keeps an earlier file's permissions and refuses a
// file that it may not write. A device, a pipe or an open descriptor such as
// /dev/stdout cannot be replaced, and is written directly.
func Create(path string) (*File, error) { return create(path, randomName) }

func create(path string, name namer) (*File, error) {
	f := &File{path: path}
	if err := f.open(name); err != nil {
		return nil, failure(path, err)
	}
	f.buffer = bufio.NewWriterSize(f.file, bufferBytes)
	return f, nil
}

func (f *File) open(name namer) error {
	target, descriptor, err := resolve(f.path)
	if err != nil {
		return err
	}
	f.target = target
	earlier, err := os.Stat(f.path)
	if errors.Is(err, fs.ErrNotExist) && f.path != "" {
		return f.openTemporary(name(target), 0o666)
	}
	if err != nil {
		return err
	}
	// Appending keeps what a shell's >> or an earlier command put there.
	f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil || descriptor || !earlier.Mode().IsRegular() {
		return err
	}
	_ = f.file.Close() // opened only to learn that it may be written
	mode := earlier.Mode().Perm()
	err = f.openTemporary(name(target), mode)
	if err == nil {
		_ = f.file.Chmod(mode) // undoes the umask; some file systems have no modes
		return nil
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) { // the file is writable, and its folder is not
		f.elsewhere = true
		return f.openTemporary(randomName(filepath.Join(os.TempDir(), "file")), 0o600)
	}
	return err
}

func (f *File) openTemporary(path string, mode fs.FileMode) (err error) {
	f.temporary = path
	f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return err
}

// Write buffers p. After an error, Commit fails too.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.buffer.Write(p)
	return n, failure(f.path, err)
}

// Commit puts the file in place once all of it is on disk. If only that last
// step fails, the error is a [*KeptError].
func (f *File) Commit() error {
	defer f.Abort()
	if err := f.finish(); err != nil || f.temporary == "" {
		return failure(f.path, err)
	}
	complete := f.temporary
	f.temporary = "" // Abort must leave it alone from here on
	place := replace
	if f.elsewhere {
		place = overwrite
	}
	if err := place(f.target, complete); err != nil {
		return &KeptError{failure(f.path, err), complete}
	}
	return nil
}

func (f *File) finish() error {
	if err := f.buffer.Flush(); err != nil {
		return err
	}
	if f.temporary != "" {
		if err := f.file.Sync(); err != nil {
			return err
		}
	}
	return f.file.Close()
}

// KeptError says that complete content could not be put in place, and where it is.
type KeptError struct {
	Err  error
	Kept string
}

func (e *KeptError) Error() string {
	return fmt.Sprintf("%v; the complete file is kept as %s", e.Err, e.Kept)
}

func (e *KeptError) Unwrap() error { return e.Err }

// replace moves the file complete to target. After an error it is still there.
func replace(target, complete string) error {
	if err := os.Rename(complete, target); err != nil {
		if info, statErr := os.Lstat(target); statErr != nil || !info.Mode().IsRegular() {
			return err
		}
		return overwrite(target, complete)
	}
	if folder, err := os.Open(filepath.Dir(target)); err == nil {
		_ = folder.Sync() // makes the rename last; not every system can
		_ = folder.Close()
	}
	return nil
}

// overwrite is replace for a target that has to keep its inode.
func overwrite(target, complete string) error {
	_ = os.Chmod(complete, 0o600) // it has the target's mode, which may forbid reading
	from, err := os.Open(complete)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(target, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	if err = cmp.Or(err, to.Sync(), to.Close()); err != nil {
		return err
	}
	_ = from.Close()        // Windows does not remove an open file
	_ = os.Remove(complete) // a copy that stays does no harm
	return nil
}

// Abort drops what was written. After Commit it does nothing.
func (f *File) Abort() {
	_ = f.file.Close()
	if f.temporary != "" {
		_ = os.Remove(f.temporary)
	}
}

// Target returns the absolute name that a write to path would replace, or path
// if there is none.
func Target(path string) string {
	target, _, err := resolve(path)
	if err == nil {
		target, err = filepath.Abs(target)
	}
	if err != nil {
		return path
	}
	return target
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
		path = next
		if !filepath.IsAbs(next) {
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
