#!/bin/sh
# Checks the kernels and the stand-in with NVIDIA's own tools, and prints the
# table of registers and instructions. Given a PTX file and architectures, as in
# `assemble.sh other.ptx 90`, it checks only that.
set -eu
. "$(dirname "$0")/toolkit.sh"
oldest=$(wheel nvidia-cuda-nvcc-cu11 11.8.89)/nvidia/cuda_nvcc/bin/ptxas
ptxas=$(wheel nvidia-cuda-nvcc 13.5.37)/nvidia/cu13/bin/ptxas
nvdisasm=$(wheel nvidia-cuda-nvdisasm 13.5.37)/nvidia/cu13/bin/nvdisasm
include=$(wheel nvidia-cuda-runtime 13.5.37)/nvidia/cu13/include

[ $# = 0 ] || exec python3 "$here/scripts/assemble.py" "$ptxas" "$nvdisasm" "$@"

# A function that cuda.h lacks has no declaration, and one that differs conflicts.
g++ -std=c++17 -fsyntax-only -DUSE_CUDA_H -isystem "$include" -Werror=missing-declarations "$here/standin/libcuda.cpp"
"$oldest" -Werror -arch=sm_80 "$here/kernels/kernels.ptx" -o /dev/null
python3 "$here/scripts/assemble.py" "$ptxas" "$nvdisasm" "$here/kernels/kernels.ptx"
