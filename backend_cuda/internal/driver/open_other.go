//go:build !((linux || windows) && (amd64 || arm64)) || android

package driver

import (
	"fmt"
	"runtime"
)

const systemLibrary = ""

func openLibrary(string) (lookup func(symbol string) uintptr, err error) {
	return nil, fmt.Errorf("no NVIDIA driver for %s/%s; use Linux or Windows on amd64 or arm64, or the cpu backend",
		runtime.GOOS, runtime.GOARCH)
}

// invoke is never reached, as no library opens.
func invoke(uintptr, []uintptr) uintptr { return notSupported }

const notSupported = 801
