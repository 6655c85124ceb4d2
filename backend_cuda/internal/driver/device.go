package driver

import (
	"bytes"
	"cmp"
	"unsafe"
)

// The values of CUdevice_attribute.
const (
	multiprocessorCount = 16
	kernelTimeout       = 17
	capabilityMajor     = 75
	capabilityMinor     = 76
	cooperativeLaunch   = 95
)

// Device describes a GPU.
type Device struct {
	Name         string
	Major, Minor int
	Memory       int64
	Cooperative  bool
	Watchdog     bool

	handle          int32
	multiprocessors int
}

// Count returns the number of devices.
func (l *Library) Count() (int, error) {
	var count int32
	err := l.call(deviceGetCount, uintptr(unsafe.Pointer(&count)))
	return int(count), err
}

// Device describes the device with an ordinal below Count.
func (l *Library) Device(ordinal int) (Device, error) {
	var (
		handle int32
		name   [256]byte
		memory uint64
	)
	if err := l.call(deviceGet, uintptr(unsafe.Pointer(&handle)), uintptr(ordinal)); err != nil {
		return Device{}, err
	}
	err := cmp.Or(
		l.call(deviceGetName, uintptr(unsafe.Pointer(&name)), uintptr(len(name)), uintptr(handle)),
		l.call(deviceTotalMem, uintptr(unsafe.Pointer(&memory)), uintptr(handle)))
	attribute := func(which uintptr) int {
		var value int32
		err = cmp.Or(err, l.call(deviceGetAttribute, uintptr(unsafe.Pointer(&value)), which, uintptr(handle)))
		return int(value)
	}
	d := Device{
		Name: cString(name[:]), Major: attribute(capabilityMajor), Minor: attribute(capabilityMinor),
		Memory: int64(memory), Cooperative: attribute(cooperativeLaunch) != 0, Watchdog: attribute(kernelTimeout) != 0,
		handle: handle, multiprocessors: attribute(multiprocessorCount),
	}
	return d, err
}

func cString(buffer []byte) string {
	text, _, _ := bytes.Cut(buffer, []byte{0})
	return string(text)
}
