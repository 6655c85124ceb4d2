package driver

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/internal/errs"
)

const (
	outOfMemory  = 2
	updateDriver = "install NVIDIA driver 520 or later"
)

var remedies = map[int]string{
	outOfMemory: "free the GPU's memory, or use a GPU with more",
	34:          "this is the toolkit's stub library; take its stubs folder off the library path",
	35:          "the driver is too old; " + updateDriver,
	46:          "another process holds the GPU exclusively; wait for it, or choose another device",
	100:         "the driver sees no GPU; check nvidia-smi and CUDA_VISIBLE_DEVICES",
	209:         "the GPU cannot run the kernels; use one of compute capability 8.0 or later",
	218:         "the driver rejects the kernels; update it, and report this if that does not help",
	221:         "the driver's PTX compiler (libnvidia-ptxjitcompiler) is missing; reinstall the driver",
	222:         "the driver is too old for the kernels; " + updateDriver,
	702:         "the display watchdog ended one level of a search; use a GPU with no display, or a smaller batch width",
	720:         "too little of the GPU is open to this process; lift its MPS limit",
	803:         "the driver's library and kernel module differ in version; reboot, or reinstall the driver",
}

// Error is a driver call that failed.
type Error struct {
	Call string
	Code int
	Name string
}

func (e *Error) Error() string {
	text := fmt.Sprintf("%s: %s (%d)", e.Call, e.Name, e.Code)
	if remedy, ok := remedies[e.Code]; ok {
		text += ": " + remedy
	}
	if e.sticky() {
		text += "; the device is lost to this process, so restart it"
	}
	return text
}

// Is makes a lack of device memory an errs.Memory.
func (e *Error) Is(target error) bool { return target == errs.Memory && e.Code == outOfMemory }

// stickyCodes are the errors after which, by cuda.h, each later call in the context
// fails too: faults of a kernel, of the memory and of an external device, and the
// end of an MPS client.
var stickyCodes = []int{214, 226, 700, 702, 710, 714, 715, 716, 717, 718, 719, 721, 810, 911}

func (e *Error) sticky() bool { return slices.Contains(stickyCodes, e.Code) }
