#!/bin/sh
# Breaks a copy of the backend in several ways, and fails unless the checks notice
# each one.
set -eu
here=$(cd "$(dirname "$0")/.." && pwd)
export BOOLBLAS_BUILD="${BOOLBLAS_BUILD:-$(dirname "$here")/.build}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$here"

# plant NAME FILE SED-SCRIPT makes the copy, with the PTX of a changed kernel.
plant() {
	name=$1 file=$2
	rm -rf "$work/copy"
	cp -R "$here" "$work/copy"
	sed -E "$3" "$file" >"$work/copy/$file"
	if cmp -s "$file" "$work/copy/$file"; then
		echo "$name: the mutation no longer applies to $file" >&2
		exit 1
	fi
	case $file in *.cuh)
		"$work/copy/scripts/ptx.sh"
		file=kernels/kernels.ptx
		;;
	esac
}

# expect PHRASE... fails unless the log has each. The last is the symptom.
expect() {
	for phrase; do
		if ! grep -q "$phrase" "$work/log"; then
			cat "$work/log"
			echo "$name: the checks did not say '$phrase'" >&2
			exit 1
		fi
	done
	echo "caught $name: $(grep -m 1 -o "$phrase.*" "$work/log")"
}

# run_tests PATTERN runs some tests on the copy.
run_tests() {
	echo "{\"Replace\": {\"$here/$file\": \"$work/copy/$file\"}}" >"$work/overlay.json"
	standin=$(scripts/standin.sh "$work/copy/kernels/kernels.ptx")
	CUDA_VISIBLE_DEVICES='' BOOLBLAS_STANDIN=$standin go test -overlay "$work/overlay.json" -vet off -count 1 -short \
		-run "$1" . >"$work/log" 2>&1 || true
}

# Both the conformance suite and the check that Open makes must fail.
expect_both() {
	run_tests '^(TestConformance|TestOpen)$'
	expect 'FAIL: TestConformance' 'FAIL: TestOpen' "$1"
}

plant 'swapped results of the MMA, in the PTX alone' kernels/kernels.ptx 's/(mma\.sync[^ ]*) \{(%r[0-9]+), (%r[0-9]+)\}/\1 {\3, \2}/'
expect_both 'a product gave a wrong answer'

plant 'a dropped grid sync' kernels/lazy.cuh '/between marking and finalization/d'
expect_both 'lazyTensor: a race'

plant 'out-edges for in-edges' matrix.go 's/l.renumbered\(ctx, !d.transposed, d.to, d.from\)/l.renumbered(ctx, d.transposed, d.from, d.to)/'
expect_both 'the bottom-up search gave a wrong answer'

plant 'levels copied before their kernel is waited for' each.go '/s\.Wait\(\)/d'
expect_both 'whose writer was not waited for'

plant 'a pinned buffer read before its copy is waited for' internal/driver/transfer.go '/^[[:space:]]+b\.await\(s\)/d'
run_tests '^TestOpen$'
expect 'unexpected fault address'

for order in release acquire; do
	plant "a grid barrier with no $order" kernels/kernels.ptx "s/\\.$order\\./.relaxed./"
	scripts/assemble.sh "$work/copy/$file" 90 >"$work/log" 2>&1 || true
	expect '0 of .* grid barriers have their fences'
done
