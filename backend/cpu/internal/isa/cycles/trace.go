package main

import (
	"debug/elf"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

type instruction struct {
	address uint64
	code    uint32
}

// trace is instructions in the order in which they ran.
type trace []instruction

// turns returns how often the most frequent instruction ran.
func (t trace) turns() (most int) {
	counts := map[uint64]int{}
	for _, i := range t {
		counts[i.address]++
		most = max(most, counts[i.address])
	}
	return most
}

// record runs the kernel's benchmark once on an instruction set. It returns what ran in
// the package, or in the runtime's copying, from the first entry into function until the
// last return from it.
func (k kernel) record(binary, set, function string) (trace, error) {
	file, err := elf.Open(binary)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	symbols, err := file.Symbols()
	if err != nil {
		return nil, err
	}
	var ranges []string
	var roots []elf.Symbol
	for _, s := range symbols {
		_, name, ours := strings.Cut(s.Name, "backend/cpu/internal/"+k.pkg+".")
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 && (ours || s.Name == "runtime.memmove") {
			ranges = append(ranges, fmt.Sprintf("%#x+%#x", s.Value, s.Size))
			if strings.HasPrefix(name, function) {
				roots = append(roots, s)
			}
		}
	}
	pattern := fmt.Sprintf("^BenchmarkKernels/(^|=)%s$/(^|=)%s$", k.name, set)
	logFile := binary + ".log"
	_, err = output(exec.Command("qemu-aarch64", "-d", "in_asm,exec,nochain", "-dfilter", strings.Join(ranges, ","), "-D", logFile,
		binary, "-test.run=^$", "-test.bench="+pattern, "-test.benchtime=1x", "-test.cpu=1"), "")
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(logFile)
	if err != nil {
		return nil, err
	}
	t := parseLog(string(text), roots)
	if len(t) == 0 {
		return nil, fmt.Errorf("%s did not run", function)
	}
	return t, nil
}

// parseLog reads qemu's log. That lists a block's instructions when it is translated, as
// "0xADDRESS: CODE ...", and names it each time that it runs, as "Trace ... [x/ADDRESS/...".
func parseLog(text string, roots []elf.Symbol) trace {
	blocks := map[uint64]trace{}
	var block, all trace
	end := 0
	for line := range strings.Lines(text) {
		switch {
		case strings.HasPrefix(line, "IN:"):
			block = nil
		case strings.HasPrefix(line, "0x"):
			fields := strings.Fields(line)
			block = append(block, instruction{hex(strings.TrimSuffix(fields[0][2:], ":")), uint32(hex(fields[1]))})
			blocks[block[0].address] = block
		case strings.HasPrefix(line, "Trace"):
			address, inRoot := hex(strings.Split(line, "/")[1]), false
			for _, s := range roots {
				inRoot = inRoot || address-s.Value < s.Size
			}
			if inRoot || end > 0 {
				all = append(all, blocks[address]...)
			}
			if inRoot {
				end = len(all)
			}
		}
	}
	return all[:end]
}

// hex panics on a log that is not in the form that parseLog expects.
func hex(digits string) uint64 {
	value, err := strconv.ParseUint(digits, 16, 64)
	if err != nil {
		panic(err)
	}
	return value
}
