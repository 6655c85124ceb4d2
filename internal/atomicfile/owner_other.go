//go:build !unix

package atomicfile

import "io/fs"

func isOurs(fs.FileInfo) bool { return true }
