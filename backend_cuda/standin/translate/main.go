// Command translate turns PTX into C++ for the CUDA stand-in.
//
//	translate FILE.ptx... > modules.cpp
//
// Each distinct opcode becomes one function that runs it for the 32 lanes of a
// warp, and each kernel becomes two tables: its instructions and its basic
// blocks. Tables compile in seconds, where a statement for each instruction
// would take minutes. An instruction that is not in opcodes.go is an error.
package main

import (
	"fmt"
	"os"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "translate:", err)
		os.Exit(1)
	}
}

func run(paths []string) error {
	var out output
	for _, path := range paths {
		ptx, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if err := out.addModule(string(ptx)); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	_, err := os.Stdout.WriteString(out.source())
	return err
}
