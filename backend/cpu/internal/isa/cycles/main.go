// Cycles prints the table of docs/processors.md: llvm-mca's model of the NEON kernels and
// of the Go that they replace. Run it from the repository's root:
//
//	go run ./backend/cpu/internal/isa/cycles
//
// It runs one call of each kernel's benchmark under qemu-aarch64, records the instructions
// that the call executes, and has llvm-mca schedule them.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// A kernel is named as in its package's BenchmarkKernels. Unless they are given, its
// functions are that name with NEON and with Go.
type kernel struct{ pkg, name, neon, twin string }

// wrapper starts the names of the closures into which some twins are inlined.
const wrapper = "laneTwins[go.shape.uint16].func"

var kernels = []kernel{
	{"sweep", "relax", "relax16NEON", "relaxPacked"}, {"sweep", "relax32", "", "relaxGo"},
	{"sweep", "drain", "drain16NEON", wrapper}, {"sweep", "makeKeys", "", wrapper}, {"sweep", "spreadKeys", "", wrapper},
	{pkg: "sweep", name: "convolve"}, {"sweep", "lookUp", "", wrapper}, {pkg: "sweep", name: "minPlus"},
	{pkg: "multi", name: "pull"}, {pkg: "multi", name: "pullBand"}, {pkg: "multi", name: "push"}, {pkg: "multi", name: "settle"},
	{pkg: "multi", name: "weigh"}, {"multi", "tallyBand", "tallyNEON", "tallyGo"}, {pkg: "multi", name: "countLanes"}, {pkg: "multi", name: "scatter"},
	{pkg: "multi", name: "transpose"}, {pkg: "multi", name: "expand"},
	{pkg: "kernel", name: "Expand"}, {pkg: "kernel", name: "Select"}, {pkg: "kernel", name: "Sum"},
	{pkg: "kernel", name: "Visit"}, {pkg: "kernel", name: "List"}, {pkg: "kernel", name: "Paint"},
	{pkg: "kernel", name: "widen"},
}

var (
	llvm  = flag.String("llvm", "-19", "the suffix of llvm-mc and llvm-mca; before LLVM 17 they have no models of these cores")
	cores = flag.String("cores", "neoverse-n1,neoverse-v2", "the cores to model")
	only  = flag.String("only", "", "a pattern for the package/kernel names to model")
)

// window is the most instructions that llvm-mca is given. A longer trace is taken to run
// at the pace of its middle.
const window = 6000

func main() {
	flag.Parse()
	folder, err := os.MkdirTemp("", "cycles")
	if err != nil {
		log.Fatal(err)
	}
	err = printTable(folder)
	_ = os.RemoveAll(folder)
	if err != nil {
		log.Fatal(err)
	}
}

func printTable(folder string) error {
	wanted, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	fmt.Printf("| kernel | turns | NEON, and Go, on each of %s |\n", *cores)
	for _, k := range kernels {
		if !wanted.MatchString(k.pkg + "/" + k.name) {
			continue
		}
		binary := filepath.Join(folder, k.pkg)
		if _, err := os.Stat(binary); err != nil {
			build := exec.Command("go", "test", "-c", "-vet=off", "-o", binary, "./backend/cpu/internal/"+k.pkg)
			build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
			if _, err := output(build, ""); err != nil {
				return err
			}
		}
		if err := k.printRow(binary); err != nil {
			return fmt.Errorf("%s/%s: %w", k.pkg, k.name, err)
		}
	}
	return nil
}

// printRow prints the cycles of a call, divided by the turns of the NEON kernel's inner loop.
func (k kernel) printRow(binary string) error {
	stem := strings.ToLower(k.name[:1]) + k.name[1:]
	neon, err := k.record(binary, "neon", cmp.Or(k.neon, stem+"NEON"))
	if err != nil {
		return err
	}
	twin, err := k.record(binary, "go", cmp.Or(k.twin, stem+"Go"))
	if err != nil {
		return err
	}
	turns := neon.turns()
	fmt.Printf("| %s `%s` | %d |", k.pkg, k.name, turns)
	for core := range strings.SplitSeq(*cores, ",") {
		for _, t := range []trace{neon, twin} {
			total, err := t.cycles(core)
			if err != nil {
				return err
			}
			fmt.Printf(" %.1f |", total/float64(turns))
		}
	}
	fmt.Println()
	return nil
}

var totalCycles = regexp.MustCompile(`Total Cycles:\s+(\d+)`)

func (t trace) cycles(core string) (float64, error) {
	start := max(0, len(t)-window) / 2
	middle := t[start:min(len(t), start+window)]
	var bytes strings.Builder
	for _, i := range middle {
		code := i.code
		if code>>26 == 0b100101 { // llvm-mca charges 100 cycles for a call, so it becomes a jump
			code &^= 1 << 31
		}
		fmt.Fprintf(&bytes, "%#x %#x %#x %#x\n", code&0xff, code>>8&0xff, code>>16&0xff, code>>24)
	}
	text, err := output(exec.Command("llvm-mc"+*llvm, "--disassemble", "-triple=aarch64"), bytes.String())
	if err != nil {
		return 0, err
	}
	report, err := output(exec.Command("llvm-mca"+*llvm, "-mtriple=aarch64", "-mcpu="+core, "-iterations=1",
		"-instruction-info=false", "-resource-pressure=false"), text)
	if err != nil {
		return 0, err
	}
	match := totalCycles.FindStringSubmatch(report)
	if match == nil {
		return 0, fmt.Errorf("llvm-mca gave no total: %s", report)
	}
	cycles, err := strconv.ParseFloat(match[1], 64)
	return cycles * float64(len(t)) / float64(len(middle)), err
}

func output(c *exec.Cmd, input string) (string, error) {
	var complaints strings.Builder
	c.Stdin, c.Stderr = strings.NewReader(input), &complaints
	out, err := c.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", c.Args[0], err, complaints.String())
	}
	return string(out), nil
}
