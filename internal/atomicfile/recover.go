package atomicfile

import (
	"errors"
	"hash/fnv"
	"io"
	"os"
	"path/filepath"
)

// WriteRecoverable is [Write] with a temporary file that [Recover] can find, if
// the process is killed. The caller must be the only one that writes to path.
func WriteRecoverable(path string, fill func(io.Writer) error) error {
	return write(path, func(target string) string {
		name := fixedName(target)
		if err := os.Remove(name); err != nil && !os.IsNotExist(err) { // another user's
			return randomName(target)
		}
		return name
	}, fill)
}

// CheckRecoverable fails if path's folder takes no temporary file. A write would
// then go through the system's temporary folder, where [Recover] does not look.
func CheckRecoverable(path string) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	f.Abort()
	if f.elsewhere {
		return failure(path, errors.New("its folder is not writable"))
	}
	return nil
}

// Recover ends a [WriteRecoverable] that was cut short. If it left a temporary
// file, that takes its place if better says so, and is removed otherwise. The
// file may be incomplete, so better must check it.
func Recover(path string, better func(temporary string) bool) error {
	target := Target(path)
	temporary := fixedName(target)
	info, err := os.Lstat(temporary)
	if err != nil || !info.Mode().IsRegular() || !isOurs(info) {
		return nil
	}
	if !better(temporary) {
		return os.Remove(temporary)
	}
	if err := replace(target, temporary); err != nil {
		return &KeptError{failure(path, err), temporary}
	}
	return nil
}

func fixedName(target string) string {
	hash := fnv.New64a()
	_, _ = io.WriteString(hash, filepath.Base(target)) // a hash never fails
	return temporaryName(target, hash.Sum64())
}
