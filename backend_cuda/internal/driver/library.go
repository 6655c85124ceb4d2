// Package driver binds the CUDA driver API, which it loads at run time, so that
// a build needs neither the toolkit nor cgo.
package driver

import (
	"errors"
	"fmt"
	"unsafe"
)

// ErrUnavailable marks a driver or device that is missing or cannot be used.
var ErrUnavailable = errors.New("CUDA is unavailable")

// Path is the library that Load opens. Tests point it at the stand-in.
var Path = systemLibrary

// oldestVersion is CUDA 11.8, the first to load PTX 7.8.
const oldestVersion = 11080

type function int

const (
	getErrorName function = iota
	initialize
	driverGetVersion
	deviceGetCount
	deviceGet
	deviceGetName
	deviceGetAttribute
	deviceTotalMem
	primaryCtxRetain
	primaryCtxRelease
	ctxPushCurrent
	ctxPopCurrent
	ctxSynchronize
	moduleLoadDataEx
	moduleUnload
	moduleGetFunction
	funcGetAttribute
	occupancy
	memGetInfo
	memAlloc
	memFree
	memcpyHtoD
	memcpyDtoH
	memsetD32
	memAllocHost
	memFreeHost
	memcpyDtoHAsync
	streamCreate
	streamDestroy
	streamSynchronize
	eventCreate
	eventDestroy
	eventRecord
	eventElapsedTime
	launchCooperativeKernel
)

// symbols are the exported names: cuda.h hides each _v2 behind a macro.
var symbols = [...]string{
	getErrorName:            "cuGetErrorName",
	initialize:              "cuInit",
	driverGetVersion:        "cuDriverGetVersion",
	deviceGetCount:          "cuDeviceGetCount",
	deviceGet:               "cuDeviceGet",
	deviceGetName:           "cuDeviceGetName",
	deviceGetAttribute:      "cuDeviceGetAttribute",
	deviceTotalMem:          "cuDeviceTotalMem_v2",
	primaryCtxRetain:        "cuDevicePrimaryCtxRetain",
	primaryCtxRelease:       "cuDevicePrimaryCtxRelease_v2",
	ctxPushCurrent:          "cuCtxPushCurrent_v2",
	ctxPopCurrent:           "cuCtxPopCurrent_v2",
	ctxSynchronize:          "cuCtxSynchronize",
	moduleLoadDataEx:        "cuModuleLoadDataEx",
	moduleUnload:            "cuModuleUnload",
	moduleGetFunction:       "cuModuleGetFunction",
	funcGetAttribute:        "cuFuncGetAttribute",
	occupancy:               "cuOccupancyMaxActiveBlocksPerMultiprocessor",
	memGetInfo:              "cuMemGetInfo_v2",
	memAlloc:                "cuMemAlloc_v2",
	memFree:                 "cuMemFree_v2",
	memcpyHtoD:              "cuMemcpyHtoD_v2",
	memcpyDtoH:              "cuMemcpyDtoH_v2",
	memsetD32:               "cuMemsetD32_v2",
	memAllocHost:            "cuMemAllocHost_v2",
	memFreeHost:             "cuMemFreeHost",
	memcpyDtoHAsync:         "cuMemcpyDtoHAsync_v2",
	streamCreate:            "cuStreamCreate",
	streamDestroy:           "cuStreamDestroy_v2",
	streamSynchronize:       "cuStreamSynchronize",
	eventCreate:             "cuEventCreate",
	eventDestroy:            "cuEventDestroy_v2",
	eventRecord:             "cuEventRecord",
	eventElapsedTime:        "cuEventElapsedTime",
	launchCooperativeKernel: "cuLaunchCooperativeKernel",
}

// Library is an initialised driver. It is never unloaded.
type Library struct {
	// Emulated is true for the stand-in.
	Emulated bool
	// Version is 1000 times the major CUDA version, plus 10 times the minor.
	Version   int
	addresses [len(symbols)]uintptr
}

// Load opens and initialises the driver. Its errors wrap ErrUnavailable.
func Load() (*Library, error) {
	l, err := load()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return l, nil
}

func load() (*Library, error) {
	lookup, err := openLibrary(Path)
	if err != nil {
		return nil, err
	}
	l := &Library{Emulated: lookup("boolblasStandInGet") != 0}
	for f, name := range symbols {
		if l.addresses[f] = lookup(name); l.addresses[f] == 0 {
			return nil, fmt.Errorf("%s lacks %s; %s", Path, name, updateDriver)
		}
	}
	if err := l.call(initialize, 0); err != nil {
		return nil, err
	}
	var version int32
	if err := l.call(driverGetVersion, uintptr(unsafe.Pointer(&version))); err != nil {
		return nil, err
	}
	if version < oldestVersion {
		return nil, fmt.Errorf("the driver serves only CUDA %d.%d; %s", version/1000, version%1000/10, updateDriver)
	}
	l.Version = int(version)
	return l, nil
}

// call returns an *Error unless f succeeds. A pointer must become a uintptr in
// the call expression itself, which keeps its target alive and off the stack.
//
//go:uintptrescapes
func (l *Library) call(f function, args ...uintptr) error {
	code := int32(invoke(l.addresses[f], args))
	if code == 0 {
		return nil
	}
	return &Error{Call: symbols[f], Code: int(code), Name: l.errorName(code)}
}

func (l *Library) errorName(code int32) string {
	var name *byte
	l.callQuietly(getErrorName, uintptr(code), uintptr(unsafe.Pointer(&name)))
	if name == nil {
		return "unknown error"
	}
	length := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(name), length)) != 0 {
		length++
	}
	return string(unsafe.Slice(name, length))
}

//go:uintptrescapes
func (l *Library) callQuietly(f function, args ...uintptr) { invoke(l.addresses[f], args) }
