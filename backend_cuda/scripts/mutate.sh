#!/bin/sh
# Breaks a copy of the backend in three ways, and fails unless the tests notice
# each one: in the conformance suite, and in the check that Open makes.
set -eu
here=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$here"

# mutate NAME FILE SED-SCRIPT SYMPTOM
mutate() {
	rm -rf "$work/copy"
	cp -R "$here" "$work/copy"
	sed "$3" "$2" >"$work/copy/$2"
	if cmp -s "$2" "$work/copy/$2"; then
		echo "$1: the mutation no longer applies to $2" >&2
		exit 1
	fi
	echo "{\"Replace\": {\"$here/$2\": \"$work/copy/$2\"}}" >"$work/overlay.json"
	standin=$(BOOLBLAS_BUILD=${BOOLBLAS_BUILD:-$(dirname "$here")/.build} "$work/copy/scripts/standin.sh")
	CUDA_VISIBLE_DEVICES='' BOOLBLAS_STANDIN=$standin go test -overlay "$work/overlay.json" -vet off -count 1 -short \
		-run '^(TestConformance|TestOpen)$' . >"$work/log" 2>&1 || true
	for sign in 'FAIL: TestConformance' 'FAIL: TestOpen' "$4"; do
		if ! grep -q "$sign" "$work/log"; then
			cat "$work/log"
			echo "$1: the tests did not say '$sign'" >&2
			exit 1
		fi
	done
	echo "caught $1: $(grep -m 1 -o "$4.*" "$work/log")"
}

mutate 'a wrong fragB lane' kernels/slices.cuh 's/laneId() % 9 == 4/laneId() % 8 == 4/' 'a product gave a wrong answer'
mutate 'a dropped grid sync' kernels/lazy.cuh '/between marking and finalization/d' 'lazyTensor: a race'
mutate 'out-edges for in-edges' matrix.go 's/l.renumbered(ctx, !d.transposed, d.to, d.from)/l.renumbered(ctx, d.transposed, d.from, d.to)/' \
	'the bottom-up search gave a wrong answer'
