#!/bin/sh
# Builds the stand-in libcuda.so.1, unless it is current, and prints its folder.
# It goes under BOOLBLAS_BUILD, or else the repository's .build.
set -eu
here=$(cd "$(dirname "$0")/.." && pwd)
flags="-std=c++17 -O2 -fPIC -shared -fvisibility=hidden -fno-strict-aliasing -Wall -Wextra -Wno-unknown-pragmas"
# The fibers switch stacks, which a shadow stack would take for an attack.
[ "$(uname -m)" != x86_64 ] || flags="$flags -mpopcnt -fcf-protection=none"
sum=$({ echo "$flags" && cat "$here"/standin/* "$here"/kernels/*.cu*; } | sha256sum | cut -c1-12)
folder=${BOOLBLAS_BUILD:-$(dirname "$here")/.build}/standin/$sum
if [ ! -f "$folder/libcuda.so.1" ]; then
	mkdir -p "$folder"
	# shellcheck disable=SC2086 # the flags are words
	g++ $flags -Wl,-soname,libcuda.so.1 "$here/standin/libcuda.cpp" -o "$folder/part.$$"
	mv "$folder/part.$$" "$folder/libcuda.so.1"
fi
echo "$folder"
