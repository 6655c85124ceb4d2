package cuda

import (
	"fmt"

	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/memory"
)

// ErrUnavailable marks a driver or GPU that is missing, too old or not working.
var ErrUnavailable = driver.ErrUnavailable

// Device describes a GPU.
type Device struct {
	// Ordinal is the number that [Open] takes.
	Ordinal int
	Name    string
	// Major and Minor are the compute capability.
	Major, Minor int
	// Memory is the device's memory in bytes.
	Memory int64
	// DriverMajor and DriverMinor are the latest CUDA version that the driver serves.
	DriverMajor, DriverMinor int
	// Watchdog is true if the system ends long kernels, as on a GPU with a display.
	Watchdog bool
	// Emulated is true for the tests' stand-in, whose times mean nothing.
	Emulated bool
	// Unusable, if not nil, is why Open refuses the device.
	Unusable error

	_ struct{}
}

// String describes the device in a line.
func (d Device) String() string {
	text := fmt.Sprintf("%s, compute capability %d.%d, %s", d.Name, d.Major, d.Minor, memory.Format(float64(d.Memory)))
	text += fmt.Sprintf(", driver for CUDA %d.%d", d.DriverMajor, d.DriverMinor)
	if d.Watchdog {
		text += ", with a watchdog"
	}
	if d.Emulated {
		text += ", emulated on the CPU"
	}
	return text
}

// Devices lists the GPUs. If there are none, its error wraps [ErrUnavailable]
// and says why.
func Devices() ([]Device, error) {
	library, found, err := findDevices()
	if err != nil {
		return nil, err
	}
	devices := make([]Device, len(found))
	for ordinal, d := range found {
		devices[ordinal] = describe(library, ordinal, d)
	}
	return devices, nil
}

func findDevices() (*driver.Library, []driver.Device, error) {
	library, err := driver.Load()
	if err != nil {
		return nil, nil, err
	}
	count, err := library.Count()
	if err == nil && count == 0 {
		return nil, nil, fmt.Errorf("%w: the driver sees no GPU; check nvidia-smi", ErrUnavailable)
	}
	devices := make([]driver.Device, count)
	for ordinal := 0; ordinal < count && err == nil; ordinal++ {
		devices[ordinal], err = library.Device(ordinal)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return library, devices, nil
}

func describe(library *driver.Library, ordinal int, found driver.Device) Device {
	d := Device{
		Ordinal: ordinal, Name: found.Name, Major: found.Major, Minor: found.Minor,
		Memory: found.Memory, Watchdog: found.Watchdog, Emulated: library.Emulated,
		DriverMajor: library.Version / 1000, DriverMinor: library.Version % 1000 / 10,
	}
	switch {
	case d.Major < 8:
		d.Unusable = fmt.Errorf("%w: %s has compute capability %d.%d; use a GPU of 8.0 (Ampere) or later",
			ErrUnavailable, d.Name, d.Major, d.Minor)
	case !found.Cooperative:
		d.Unusable = fmt.Errorf("%w: %s offers no cooperative launch in this mode; use it directly, under Linux",
			ErrUnavailable, d.Name)
	}
	return d
}
