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
		"Sums": sumsArg{}, "MultiArgs": multiArgs{}, "Write": writeArg{}, "StepTally": stepTally{},
		"BatchLayout": batchLayout{}, "Weights": weightsArg{}, "PackArgs": packArgs{}, "Shape": shapeArg{}, "Term": termArg{},
		"MeetArgs": meetArgs{}, "Pair": pair{}, "Product": productArg{}, "Step": step{}, "StepsArgs": stepsArgs{},
	} {
		goType := reflect.TypeOf(value)
		assert("sizeof(%s) == %d", name, goType.Size())
		for f := range goType.Fields() {
			member := strings.ToLower(f.Name[:1]) + f.Name[1:]
			if member == "typ" {
				member = "type"
			}
			assert("offsetof(%s, %s) == %d && sizeof(%[1]s::%[2]s) == %[4]d", name, member, f.Offset, f.Type.Size())
			assert("std::is_same_v<decltype(%s::%s), float> == %v", name, member, f.Type.Kind() == reflect.Float32)
		}
	}
	for name, value := range map[string]any{
		"Auto": backend.Auto, "Push": backend.Push, "Pull": backend.Pull,
		"Int32": uint8(backend.Int32), "Uint32": uint8(backend.Uint32), "Int64": uint8(backend.Int64), "Uint64": uint8(backend.Uint64), "Float64": uint8(backend.Float64),
		"Plus": backend.Plus, "Min": backend.Min, "Max": backend.Max, "Minus": backend.Minus,
		"Times": backend.Times, "DividedBy": backend.DividedBy, "First": backend.First,
		"Equal": backend.Equal, "NotEqual": backend.NotEqual, "Less": backend.Less,
		"AtMost": backend.AtMost, "Greater": backend.Greater, "AtLeast": backend.AtLeast,
		"SetWords": setWords, "Combine": combine, "InsertBits": insertBits, "RemoveBits": removeBits, "ListWords": listWords,
		"Multiply": multiply, "Compute": compute, "Compare": compare, "ReduceByLane": reduceByLane, "ReduceByIndex": reduceByIndex,
		"Gather": gather, "Scatter": scatter, "GatherLane": gatherLane, "ScatterLane": scatterLane, "Ones": ones,
		"Constant": constant, "EachPlace": eachPlace, "EachIndex": eachIndex, "UserIndex": userIndex,
		"Or": backend.Or, "And": backend.And, "AndNot": backend.AndNot, "Xor": backend.Xor,
		"Unreached": backend.NoVertex, "int(Unreached)": backend.Unreached, "MaxSteps": maxSteps,
	} {
		assert("%s == %d", name, value)
	}
	compile := exec.CommandContext(t.Context(), "g++", "-std=c++17", "-fsyntax-only", "-I.", "-xc++", "-")
	compile.Stdin = strings.NewReader(source.String())
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}
