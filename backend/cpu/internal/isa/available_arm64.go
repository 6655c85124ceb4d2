//go:build !noasm

package isa

// Available lists the tiers that can run here, from the slowest. Go itself needs NEON
// on arm64, so there is nothing to detect.
func Available() []Set { return []Set{Go, NEON} }
