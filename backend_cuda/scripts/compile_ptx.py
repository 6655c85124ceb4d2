"""Compile the kernels to PTX with NVRTC: compile_ptx.py LIBNVRTC SOURCE > PTX."""

import ctypes
import sys
from pathlib import Path


def fetch(nvrtc: ctypes.CDLL, program: ctypes.c_void_p, what: str) -> str:
    """Return the program's PTX or ProgramLog."""
    size = ctypes.c_size_t()
    getattr(nvrtc, f"nvrtcGet{what}Size")(program, ctypes.byref(size))
    text = ctypes.create_string_buffer(size.value)
    getattr(nvrtc, f"nvrtcGet{what}")(program, text)
    return text.value.decode()


def main(library: str, source: Path) -> None:
    """Print the PTX. A warning fails as an error does."""
    nvrtc = ctypes.CDLL(library)
    program = ctypes.c_void_p()
    text, name = source.read_bytes(), source.name.encode()
    if nvrtc.nvrtcCreateProgram(ctypes.byref(program), text, name, 0, None, None):
        sys.exit("nvrtcCreateProgram failed")
    options = [b"-arch=compute_80", b"-std=c++17", b"-I" + bytes(source.parent)]
    array = (ctypes.c_char_p * len(options))(*options)
    status = nvrtc.nvrtcCompileProgram(program, len(options), array)
    log = fetch(nvrtc, program, "ProgramLog").strip()
    if status or log:
        sys.exit(log or f"nvrtcCompileProgram returned {status}")
    sys.stdout.write(fetch(nvrtc, program, "PTX"))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
