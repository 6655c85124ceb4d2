"""Assemble the PTX for each architecture, check the result and print a table.

Usage: assemble.py PTXAS NVDISASM PTX [ARCHITECTURE...]
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ARCHITECTURES = [80, 86, 89, 90, 100, 120]
# From here on a subroutine emulates the binary MMA, and the integer kernels are
# the default.
FIRST_WITHOUT_BMMA = 100

# A grid barrier, one instruction a line. A thread fences, arrives, and polls past
# L1, which it invalidates before it can leave the loop.
GRID_BARRIER = re.compile(
    r"MEMBAR\.(?:ALL|SC)\.GPU.*\n(?:.*\n){0,6}?"
    r"ATOMG?\.E\.ADD\.STRONG\.GPU.*\n(?:.*\n){0,6}?"
    r"LDG?\.E\.STRONG\.GPU.*\n(?:(?!BRA).*\n){0,6}?"
    r"CCTL\.IVALL"
)


def run(*command: str) -> str:
    """Return a command's output, or exit with it."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    require(done.returncode == 0, done.stderr)
    return done.stdout + done.stderr


def require(holds: object, otherwise: str) -> None:
    """Exit with a message unless something holds."""
    if not holds:
        sys.exit(otherwise)


def check_ptx(ptx: str) -> None:
    """Refuse non-coherent loads that the compiler chose: they may be stale."""
    ours = len(re.findall(r"// begin inline asm\s+ld\.global\.nc", ptx))
    require(0 < ours == ptx.count("ld.global.nc"), "a load became ld.global.nc")
    require("\n.version 7.8\n" in ptx, "driver 520 loads no PTX later than 7.8")


def registers(log: str, arch: int) -> dict[str, str]:
    """Return each kernel's registers from ptxas's log, and refuse spills.

    A star marks the use of local memory by a kernel that is not the default.
    """
    used = {}
    for report in log.split("Compiling entry function '")[1:]:
        kernel = report.split("'")[0]
        clean = " 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads"
        optional = kernel.endswith("Tensor") and arch >= FIRST_WITHOUT_BMMA
        require(clean in report or optional, f"{kernel} uses local memory on sm_{arch}")
        used[kernel] = re.findall(r"Used (\d+) registers", report)[0]
        if clean not in report:
            used[kernel] += "*"
    require(used, f"no kernel in the log of ptxas:\n{log}")
    return dict(sorted(used.items()))


def check_barriers(kernel: str, sass: str, ptx: str, arch: int) -> None:
    """Refuse a kernel unless each of its grid barriers has its fences."""
    source = ptx.split(f".entry {kernel}(")[1].split(".entry")[0]
    # Each barrier starts and ends with a block's own, whatever its fences are.
    barriers = source.count("bar.sync") // 2
    lines = re.findall(r"\*/\s+(?:@\S+ )?(.*?)\s*;", sass)
    fenced = len(GRID_BARRIER.findall("\n".join(lines)))
    require(
        fenced == barriers and (barriers > 0 or kernel == "pack"),
        f"{kernel}, sm_{arch}: {fenced} of {barriers} grid barriers have their fences",
    )


def instructions(sass: str, ptx: str, arch: int) -> dict[str, str]:
    """Return what the MMA and lazy marking became, and check each kernel."""
    code = dict(
        re.findall(
            r"^\.text\.(\w+):(.*?)(?=^\.text|\Z)", sass, re.MULTILINE | re.DOTALL
        )
    )
    for kernel, text in code.items():
        check_barriers(kernel, text, ptx, arch)
        mmas = "MMA." in text.replace("HFMA2.MMA", "")
        require(mmas == kernel.endswith("Tensor"), f"{kernel}, sm_{arch}: wrong cores")
        if kernel.startswith(("lazy", "multi")):
            # The one OR that waits queues a lazy search's sources.
            waiting = len(re.findall(r"\bATOMG?\.\S*OR", text))
            allowed = int(kernel.startswith("lazy"))
            require(waiting == allowed, f"{kernel}, sm_{arch}: marks with ATOM")
    lazy = code["lazyTensor"]
    return {
        "the MMA": " ".join(sorted(set(re.findall(r"\b[BI]MMA\.\d+", lazy)))),
        "lazy marking": re.findall(r"\b(REDG?)\.E\.OR", lazy)[0],
    }


def main(ptxas: str, nvdisasm: str, ptx: str, *only: str) -> None:
    """Print the table of docs/cuda.md."""
    text = Path(ptx).read_text()
    check_ptx(text)
    architectures = [int(arch) for arch in only] or ARCHITECTURES
    columns = []
    with tempfile.TemporaryDirectory() as folder:
        cubin = f"{folder}/kernels.cubin"
        for arch in architectures:
            log = run(ptxas, "-v", "-Werror", f"-arch=sm_{arch}", ptx, "-o", cubin)
            sass = run(nvdisasm, "-c", cubin)
            columns.append(registers(log, arch) | instructions(sass, text, arch))
    print("| |", " | ".join(f"sm_{arch}" for arch in architectures), "|")
    print("|---|" + "--:|" * len(architectures))
    for row in columns[0]:
        print(f"| {row} |", " | ".join(column[row] for column in columns), "|")


if __name__ == "__main__":
    main(*sys.argv[1:])
