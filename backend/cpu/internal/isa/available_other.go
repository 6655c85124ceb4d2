//go:build !(amd64 || arm64) || noasm

package isa

// Available lists the tiers that can run here, from the slowest.
func Available() []Set { return []Set{Go} }
