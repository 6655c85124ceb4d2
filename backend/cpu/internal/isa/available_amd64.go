//go:build !noasm

package isa

import "golang.org/x/sys/cpu"

// extension is a group of instructions that a processor may lack.
type extension struct {
	name    string // as in the "Requires" comments of the generated assembly
	tier    Set    // the lowest that may use it
	present *bool
}

var extensions = []extension{
	{"AVX", AVX2, &cpu.X86.HasAVX},
	{"AVX2", AVX2, &cpu.X86.HasAVX2},
	{"BMI", AVX2, &cpu.X86.HasBMI1},
	{"BMI2", AVX2, &cpu.X86.HasBMI2},
	{"LZCNT", AVX2, &cpu.X86.HasLZCNT},
	{"POPCNT", AVX2, &cpu.X86.HasPOPCNT},
	{"AVX512F", AVX512, &cpu.X86.HasAVX512F},
	{"AVX512BW", AVX512, &cpu.X86.HasAVX512BW},
	{"AVX512CD", AVX512, &cpu.X86.HasAVX512CD},
	{"AVX512DQ", AVX512, &cpu.X86.HasAVX512DQ},
	{"AVX512VL", AVX512, &cpu.X86.HasAVX512VL},
}

// Available lists the tiers that can run here, from the slowest.
func Available() []Set {
	best := AVX512
	for _, e := range extensions {
		if !*e.present {
			best = min(best, e.tier-1)
		}
	}
	return []Set{Go, AVX2, AVX512}[:best+1]
}
