package main

import (
	"fmt"
	"regexp"
	"strings"
)

// rule gives the meaning of the opcodes that match a pattern. In code, $1 and $2
// stand for the pattern's groups. instructions.h has the functions that it calls.
type rule struct {
	pattern *regexp.Regexp
	code    string
}

// The groups that patterns share. PTX's types have the same names in C++.
var groups = strings.NewReplacer(
	"INTEGER", `([bsu](?:16|32|64))`,
	"FLOAT", `(f32|f64)`,
	"WORD", `([bsuf](?:32|64))`,
	"ANY", `([bsu](?:8|16|32|64)|f32|f64|pred)`,
	".", `\.`,
)

func call(pattern, function string) rule {
	return rule{regexp.MustCompile("^" + groups.Replace(pattern) + "$"), function}
}

// lanewise is a rule for an instruction that each lane computes from its own
// registers. types lists those of the result and of the operands a, b, c and d.
func lanewise(pattern, types, expression string) rule {
	operands := []string{"auto a", "auto b", "auto c", "auto d"}[:strings.Count(types, ",")]
	return call(pattern, fmt.Sprintf("compute<%s>(w, i, [](%s) { return %s; })", types, strings.Join(operands, ", "), expression))
}

const (
	unary      = "$1, $1"
	binary     = "$1, $1, $1"
	comparison = "pred, $1, $1"
)

var rules = []rule{
	lanewise("mov.ANY", unary, "a"),
	lanewise("cvta.to.global.u64", "u64, u64", "a"),
	lanewise("cvt.([su](?:8|16|32|64)).([su](?:8|16|32|64))", "$1, $2", "a"),
	lanewise("cvt.rn.FLOAT.INTEGER", "$1, $2", "a"),
	lanewise("cvt.rzi.(s64|u64).f64", "$1, f64", "truncateInRange<$1>(a)"),
	lanewise("selp.ANY", "$1, $1, $1, pred", "c ? a : b"),

	lanewise("add(?:.rn)?.ANY", binary, "a + b"),
	lanewise("sub(?:.rn)?.ANY", binary, "a - b"),
	lanewise("neg.ANY", unary, "-a"),
	lanewise("mul(?:.rn)?.FLOAT", binary, "a * b"),
	lanewise("mul.lo.INTEGER", binary, "a * b"),
	lanewise("mul.hi.u64", "u64, u64, u64", "multiplyHigh(a, b)"),
	lanewise("mul.wide.([su])32", "${1}64, ${1}32, ${1}32", "${1}64(a) * b"),
	lanewise("mad.lo.INTEGER", "$1, $1, $1, $1", "a * b + c"),
	lanewise("div.rn.FLOAT", binary, "a / b"),
	lanewise("div.(u32|u64)", binary, "b == 0 ? ~b : a / b"),
	lanewise("rem.(u32|u64)", binary, "b == 0 ? ~b : a % b"),
	lanewise("min.INTEGER", binary, "a < b ? a : b"),
	lanewise("max.INTEGER", binary, "a < b ? b : a"),

	lanewise("and.ANY", binary, "a & b"),
	lanewise("or.ANY", binary, "a | b"),
	lanewise("xor.ANY", binary, "a ^ b"),
	lanewise("not.INTEGER", unary, "~a"),
	lanewise("not.pred", "pred, pred", "!a"),
	lanewise("shl.INTEGER", "$1, $1, u32", "b < 8 * sizeof a ? a << b : 0"),
	lanewise("shr.([bu](?:16|32|64))", "$1, $1, u32", "b < 8 * sizeof a ? a >> b : 0"),
	lanewise("shr.(s32|s64)", "$1, $1, u32", "a >> std::min<u32>(b, 8 * sizeof a - 1)"),
	lanewise("popc.INTEGER", "u32, $1", "__builtin_popcountll(a)"),
	lanewise("clz.INTEGER", "u32, $1", "leadingZeros(a)"),
	lanewise("bfind.shiftamt.u32", "u32, u32", "a == 0 ? ~0u : leadingZeros(a)"),
	lanewise("brev.b32", "u32, u32", "reverseBits(a)"),
	lanewise("bfi.INTEGER", "$1, $1, $1, u8, u8", "insertField(a, b, c, d)"),

	lanewise("setp.eq.ANY", comparison, "a == b"),
	lanewise("setp.ne.INTEGER", comparison, "a != b"),
	lanewise("setp.lt.ANY", comparison, "a < b"),
	lanewise("setp.le.ANY", comparison, "a <= b"),
	lanewise("setp.gt.ANY", comparison, "a > b"),
	lanewise("setp.ge.ANY", comparison, "a >= b"),
	lanewise("setp.nan.FLOAT", comparison, "a != a || b != b"),
	lanewise("setp.geu.FLOAT", comparison, "!(a < b)"),

	call("ld.param.ANY", "loadParameter<$1, 1>(w, i)"),
	call("ld.param.v([24]).ANY", "loadParameter<$2, $1>(w, i)"),
	call("ld.global.WORD", "load<$1, 1, checkLoad>(w, i)"),
	call("ld.global.v([24]).WORD", "load<$2, $1, checkLoad>(w, i)"),
	call("ld.global.nc.WORD", "load<$1, 1, checkConstantLoad>(w, i)"),
	call("ld.global.nc.v([24]).WORD", "load<$2, $1, checkConstantLoad>(w, i)"),
	call("ld.relaxed.cta.global.u32", "glance(w, i)"),
	call("ld.acquire.gpu.global.u32", "load<u32, 1, checkBarrier>(w, i)"),
	call("st.global.WORD", "store<$1, 1, checkStore>(w, i)"),
	call("st.global.v([24]).WORD", "store<$2, $1, checkStore>(w, i)"),
	call("st.relaxed.gpu.global.u32", "store<u32, 1, checkSharedStore>(w, i)"),
	call("red.relaxed.gpu.global.(add|and|or|xor|min|max).WORD", "reduce<$2>(w, i, ${1}Of<$2>)"),
	call("atom.relaxed.gpu.global.(add|or).WORD", "fetch<$2>(w, i, ${1}Of<$2>)"),
	call("atom.release.gpu.global.add.u32", "arrive(w, i)"),

	call("bar.sync", "blockBarrier(w, i)"),
	call("vote.sync.ballot.b32", "ballot(w, i)"),
	call("shfl.sync.idx.b32", "shuffle(w, i)"),
	call("redux.sync.(add|or).[bu]32", "reduceWarp(w, i, ${1}Of<u32>)"),
	call("mma.sync.aligned.m8n8k128.row.col.s32.b1.b1.s32.and.popc", "multiplyBits(w, i)"),
}

// meaningOf returns the C++ that runs an instruction i in a warp w.
func meaningOf(s statement) (string, error) {
	if s.opcode == "mov.u64" && len(s.operands) == 2 && s.operands[1] == clockRegister {
		return "readClock(w, i)", nil
	}
	// A mov with more operands packs or unpacks a vector.
	if strings.HasPrefix(s.opcode, "mov.") && len(s.operands) != 2 {
		return "", fmt.Errorf("unknown form of %s", s.opcode)
	}
	for _, r := range rules {
		if r.pattern.MatchString(s.opcode) {
			return r.pattern.ReplaceAllString(s.opcode, r.code), nil
		}
	}
	return "", fmt.Errorf("unknown instruction %s", s.opcode)
}
