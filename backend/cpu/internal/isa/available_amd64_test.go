//go:build !noasm

package isa

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestATierNeedsEachOfItsExtensions(t *testing.T) {
	for _, e := range extensions {
		was := *e.present
		t.Cleanup(func() { *e.present = was })
		*e.present = true
	}
	if got := Best(); got != AVX512 {
		t.Fatalf("with all extensions the best tier is %v", got)
	}
	for _, e := range extensions {
		want := Go
		if strings.HasPrefix(e.name, "AVX512") {
			want = AVX2
		}
		*e.present = false
		if got := Best(); got != want {
			t.Errorf("without %s the best tier is %v, want %v", e.name, got, want)
		}
		*e.present = true
	}
}

// baseline is what each amd64 processor has.
var baseline = []string{"CMOV", "MMX+", "SSE", "SSE2"}

// impliedByAVX is what each processor with AVX has.
var impliedByAVX = []string{"SSE3", "SSSE3", "SSE4.1", "SSE4.2"}

// requires matches the list of extensions that avo writes above a kernel.
var requires = regexp.MustCompile(`// Requires: (.*)\r?\nTEXT ·(\w+)`)

// An extension beyond a kernel's tier must be tested for by the kernel's package.
func TestEachExtensionThatAKernelUsesIsDetected(t *testing.T) {
	kernels := 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_amd64.s") {
			return err
		}
		assembly, source := readAll(t, path), readAll(t, filepath.Join(filepath.Dir(path), "*_amd64.go"))
		for _, match := range requires.FindAllStringSubmatch(assembly, -1) {
			kernels++
			for name := range strings.SplitSeq(strings.TrimSpace(match[1]), ", ") {
				if !inTier(name, match[2]) && !strings.Contains(source, "cpu.X86.Has"+name) {
					t.Errorf("%s: %s uses %s, which nothing detects", path, match[2], name)
				}
			}
		}
		return nil
	})
	if err != nil || kernels == 0 {
		t.Fatalf("found %d kernels: %v", kernels, err)
	}
}

// inTier reports whether a kernel's tier, which its name tells, has an extension.
func inTier(name, kernel string) bool {
	tier := AVX2
	if strings.Contains(kernel, "AVX512") {
		tier = AVX512
	}
	return slices.Contains(baseline, name) || slices.Contains(impliedByAVX, name) ||
		slices.ContainsFunc(extensions, func(e extension) bool { return e.name == name && e.tier <= tier })
}

// readAll joins the files that match a pattern.
func readAll(t *testing.T, pattern string) string {
	paths, err := filepath.Glob(pattern)
	if err != nil {
		t.Fatal(err)
	}
	var all strings.Builder
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all.Write(text)
	}
	return all.String()
}
