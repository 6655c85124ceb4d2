//go:build linux && (amd64 || arm64)

package cuda

import (
	"fmt"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/backend"
)

// The compiler checks args.cuh against assertions made from args.go.
func TestArgumentsMatchTheKernels(t *testing.T) {
	needCompiler(t)
	var source strings.Builder
	source.WriteString("#include <cstddef>\n#include <type_traits>\n#include \"kernels/args.cuh\"\n")
	assert := func(format string, args ...any) { fmt.Fprintf(&source, "static_assert("+format+");\n", args...) }
	for name, value := range map[string]any{
		"Slices": slicesArg{}, "InEdges": inEdgesArg{}, "Status": status{}, "Control": control{},
		"LevelRecord": levelRecord{}, "Walk": walkArg{}, "SearchArgs": searchArgs{}, "Harmonic": backend.Harmonic{},
		"Sums": sumsArg{}, "MultiArgs": multiArgs{}, "Write": writeArg{}, "ProductTally": productTally{},
		"ProductArgs": productArgs{}, "CombineArgs": combineArgs{}, "CountArgs": countArgs{}, "InsertArgs": insertArgs{},
	} {
		goType := reflect.TypeOf(value)
		assert("sizeof(%s) == %d", name, goType.Size())
		for f := range goType.Fields() {
			member := strings.ToLower(f.Name[:1]) + f.Name[1:]
			assert("offsetof(%s, %s) == %d && sizeof(%[1]s::%[2]s) == %[4]d", name, member, f.Offset, f.Type.Size())
			assert("std::is_same_v<decltype(%s::%s), float> == %v", name, member, f.Type.Kind() == reflect.Float32)
		}
	}
	for name, value := range map[string]any{
		"Auto": backend.Auto, "Push": backend.Push, "Pull": backend.Pull,
		"OrAnd": backend.OrAnd, "XorAnd": backend.XorAnd, "PlusAnd": backend.PlusAnd, "AnyParent": backend.AnyParent,
		"Or": backend.Or, "And": backend.And, "AndNot": backend.AndNot, "Xor": backend.Xor,
		"Unreached": backend.NoVertex, "int(Unreached)": backend.Unreached, "64 * MaxWords": maxBatchWidth,
	} {
		assert("%s == %d", name, value)
	}
	compile := exec.CommandContext(t.Context(), "g++", "-std=c++17", "-fsyntax-only", "-I.", "-xc++", "-")
	compile.Stdin = strings.NewReader(source.String())
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}
