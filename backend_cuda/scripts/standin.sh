#!/bin/sh
# Builds the stand-in libcuda.so.1, unless it is current, and prints its folder.
# It runs the committed PTX, or the file given. It goes under BOOLBLAS_BUILD, or
# else the repository's .build.
set -eu
here=$(cd "$(dirname "$0")/.." && pwd)
ptx=$(realpath "${1:-$here/kernels/kernels.ptx}")
# An instruction is a loop over 32 lanes, which gains much from wide vectors.
flags="-std=c++17 -O2 -ftree-vectorize -march=native -ffp-contract=off -fwrapv -fno-strict-aliasing"
flags="$flags -fPIC -shared -fvisibility=hidden -Wall -Wextra"
[ "$(uname -m)" != x86_64 ] || flags="$flags -mprefer-vector-width=512"
sum=$({
	echo "$flags"
	g++ -march=native -dM -E -xc /dev/null | sort
	cat "$here"/standin/*.* "$here"/standin/translate/*.go "$ptx"
} | sha256sum | cut -c1-12)
folder=${BOOLBLAS_BUILD:-$(dirname "$here")/.build}/standin/$sum
if [ ! -f "$folder/libcuda.so.1" ]; then
	mkdir -p "$folder"
	work=$(mktemp -d "$folder/part.XXXXXX")
	trap 'rm -rf "$work"' EXIT
	# The translator runs on this machine, whatever the caller builds for.
	GOOS='' GOARCH='' go run -C "$here" ./standin/translate "$ptx" "$here/standin/faults.ptx" >"$work/modules.cpp"
	# shellcheck disable=SC2086 # the flags are words
	g++ $flags -Wl,-soname,libcuda.so.1 -I"$here/standin" -include "$here/standin/libcuda.cpp" "$work/modules.cpp" -o "$work/libcuda.so.1"
	mv "$work/libcuda.so.1" "$folder"
fi
echo "$folder"
