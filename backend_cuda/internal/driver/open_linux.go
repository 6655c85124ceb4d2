//go:build (amd64 || arm64) && !android

package driver

import (
	"fmt"

	"github.com/ebitengine/purego"
)

const systemLibrary = "libcuda.so.1"

// openLibrary returns a function that gives a symbol's address, or zero.
func openLibrary(path string) (lookup func(symbol string) uintptr, err error) {
	handle, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, fmt.Errorf("no NVIDIA driver (%w); install one, or give this container the GPU", err)
	}
	return func(symbol string) uintptr {
		address, _ := purego.Dlsym(handle, symbol)
		return address
	}, nil
}

func invoke(address uintptr, args []uintptr) uintptr {
	result, _, _ := purego.SyscallN(address, args...)
	return result
}
