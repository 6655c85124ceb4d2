package main

import (
	"slices"
	"strings"
	"testing"
)

func module(body string) string {
	return ".visible .entry k(\n.param .align 8 .b8 p[8]\n)\n.maxntid 32, 1, 1\n{\n" + body + "\nret;\n}\n"
}

func TestWhatIsUnknownIsAnError(t *testing.T) {
	for line, want := range map[string]string{
		"sin.approx.f32 %f1, %f2;":       "line 6: unknown instruction sin.approx.f32",
		"add.sat.s32 %r1, %r2, %r3;":     "unknown instruction add.sat.s32",
		"ld.shared.u32 %r1, [%rd1];":     "unknown instruction ld.shared.u32",
		"mov.b64 {%r1, %r2}, %rd1;":      "unknown form of mov.b64",
		"mov.u32 %r1, %laneid;":          "unknown operand %laneid",
		"@%p1 add.s32 %r1, %r2, %r3;":    "only a branch may have a guard",
		"bra nowhere;":                   "unknown label nowhere",
		".local .align 4 .b8 depot[16];": "unknown directive",
	} {
		err := new(output).addModule(module(line))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

// The text has the loop's exit before the rest of its body.
func TestALoopComesBeforeItsExit(t *testing.T) {
	kernels, err := parse(module(`head:
		mov.u32 %r1, 1;
		@%p1 bra body;
		mov.u32 %r1, 3;
		ret;
	body:
		mov.u32 %r1, 2;
		bra head;`))
	if err != nil {
		t.Fatal(err)
	}
	entry, err := cut(kernels[0].statements)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, b := range order(entry) {
		for _, s := range b.body {
			got = append(got, s.operands[1])
		}
	}
	if want := []string{"1", "2", "3"}; !slices.Equal(got, want) {
		t.Errorf("got the order %v, want %v", got, want)
	}
}
