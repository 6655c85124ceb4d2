//go:build !linux

package supervisor

import "os"

// Needed is false, as only Linux enforces the limits.
func Needed() bool { return false }

// Run is never called on this system.
func Run([]os.Signal) (status int, err error) { return 0, os.ErrInvalid }
