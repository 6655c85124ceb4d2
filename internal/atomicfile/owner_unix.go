//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// isOurs reports whether this user owns the file. In a shared folder, anybody
// could have made one under a name that can be guessed.
func isOurs(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}
