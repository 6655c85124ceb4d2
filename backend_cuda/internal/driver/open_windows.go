//go:build amd64 || arm64

package driver

import (
	"fmt"
	"syscall"

	"golang.org/x/sys/windows"
)

const systemLibrary = "nvcuda.dll"

// openLibrary returns a function that gives a symbol's address, or zero.
func openLibrary(path string) (lookup func(symbol string) uintptr, err error) {
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	if err != nil {
		return nil, fmt.Errorf("no NVIDIA driver (%s: %w); install one", path, err)
	}
	return func(symbol string) uintptr {
		address, _ := windows.GetProcAddress(handle, symbol)
		return address
	}, nil
}

func invoke(address uintptr, args []uintptr) uintptr {
	result, _, _ := syscall.SyscallN(address, args...)
	return result
}
