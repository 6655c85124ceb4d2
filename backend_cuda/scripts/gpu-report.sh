#!/usr/bin/env bash
# Runs the self-test on the GPU, then times the BLEST paper's ablations beside the
# CPU backend, and writes one Markdown page.
#
#	gpu-report.sh [GRAPH...]
#
# Each GRAPH is a file or a generator, as the command takes it. REPORT names the
# page, DEVICE the GPU, and BOOLBLAS a command that is already built.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
report=${REPORT:-gpu-report.md}
device=${DEVICE:-0}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
exec 3>"$work/page"

boolblas=${BOOLBLAS:-$work/boolblas}
[[ -n ${BOOLBLAS:-} ]] || go build -C "$root" -o "$boolblas" ./cmd/boolblas

"$boolblas" backends >"$work/backends"
IFS=$'\t' read -r _ usable gpu < <(grep '^cuda' "$work/backends" | tail -n "+$((device + 1))") || gpu="there is no device $device"
if [[ ${usable:-} != true ]]; then
	echo "gpu-report: $gpu" >&2
	echo "To try the report without a GPU: LD_LIBRARY_PATH=\$(make -s standin) make gpu-report" >&2
	exit 1
fi

# Closeness searches from each vertex, so it gets smaller graphs by default.
search_graphs=(kron:22 urand:22 rgg:22 grid:2000x2000)
closeness_graphs=(kron:17 rgg:17)
effort=() timing=(--time 2s) sources=64 batch_sources=512
if [[ $gpu == *emulated* ]]; then
	search_graphs=(kron:8 grid:12x12)
	closeness_graphs=(kron:7)
	effort=(--effort 0.01) timing=(--time 1ms) sources=2 batch_sources=16
fi
if (($# > 0)); then
	search_graphs=("$@")
	closeness_graphs=("$@")
fi

say() { printf '%s\n' "$@" >&3; }

# run ARGUMENT... leaves the command's table in $work/out. If it fails, the page
# says why and the report goes on.
failures=0
run() {
	echo "boolblas $*" >&2
	"$boolblas" "$@" >"$work/out" 2>"$work/errors" && return
	failures=$((failures + 1))
	{
		printf '\n**Failed:** `boolblas %s`\n\n```text\n' "$*"
		cat "$work/errors"
		echo '```'
	} | tee -a "$work/failures" >&2
}

end_table() {
	[[ ! -f $work/failures ]] || cat "$work/failures" >&3
	rm -f "$work/failures"
}

# rows GRAPH turns the table of bench into rows of the page.
rows() {
	graph=$1 awk -F '\t' '
		NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
		{
			gpu = $at["backend"] == "cuda"
			kernel = gpu ? sprintf("%.3f", 1000 * $at["kernel_seconds"]) : ""
			printf "| %s | %s%s | %s | %s | %.3f | %s | %.2f |\n", ENVIRON["graph"], $at["backend"],
				$at["emulated"] == "true" ? " (emulated)" : "", gpu ? $at["variant"] : "", $at["ordering"],
				1000 * $at["mean_seconds"], kernel, $at["prepare_seconds"]
		}' "$work/out" >&3
}

# section TITLE TASK SOURCES VARIANTS GRAPH... gives each variant a process of its
# own, so that the GPU holds one copy of a graph at a time.
section() {
	local task=$2 count=$3 variants=$4 graph variant
	say '' "## $1" '' '| graph | backend | variant | order | ms | ms in kernels | s to prepare |' '|---|---|---|---|--:|--:|--:|'
	shift 4
	for graph; do
		run bench "$task" "$graph" --backend cpu --count "$count" "${timing[@]}"
		rows "$graph"
		for variant in $variants; do
			run bench "$task" "$graph" --backend cuda --devices "$device" --variant "$variant" --count "$count" "${timing[@]}"
			rows "$graph"
		done
	done
	end_table
}

say '# boolblas on a GPU' ''
[[ $gpu != *emulated* ]] || say '**Emulated.** The GPU is the stand-in, which runs on the CPU. Its answers are real. Its times say nothing about a GPU, and those in kernels are made up.' ''
say "- GPU: $gpu"
if [[ $gpu != *emulated* ]] && driver=$(nvidia-smi --query-gpu=driver_version --format=csv,noheader 2>/dev/null); then
	say "- Driver: ${driver%%$'\n'*}"
fi
say "- CPU: $(sed -n 's/^model name[^:]*: //p' /proc/cpuinfo 2>/dev/null | sort -u); $(awk -F '\t' '$1 == "cpu" { print $3 }' "$work/backends")" \
	"- System: $(uname -sm)" "- Build: $("$boolblas" --version)" "- Date: $(date -u +%F)"

say '' '## Self-test' '' '| mode | passed | cases |' '|---|---|--:|'
run selftest --backend cuda --devices "$device" "${effort[@]}"
awk -F '\t' 'NR > 1 { printf "| %s | %s | %s |\n", $2, $3, $4 }' "$work/out" >&3
end_table

# The times of a backend that answers wrongly are of no use.
if ((failures == 0)); then
	say '' 'Each result below was checked. docs/cuda.md explains the variants.'
	section "One BFS, the mean of $sources sources" bfs $sources 'bfs-ab bfs-abc bfs-abcd bfs-full integer auto' "${search_graphs[@]}"
	section 'The same as a loop of products' loop $sources auto "${search_graphs[@]}"
	section "Levels from $batch_sources sources" msbfs $batch_sources 'msbfs-a msbfs-ab msbfs-full integer auto' "${search_graphs[@]}"
	section 'Closeness of all vertices' closeness $sources 'msbfs-full unfolded auto' "${closeness_graphs[@]}"
fi

cp "$work/page" "$report"
echo "gpu-report: wrote $report; $failures runs failed" >&2
((failures == 0))
