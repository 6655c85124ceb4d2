"""Assemble the PTX for each architecture, check the result and print a table.

Usage: assemble.py PTXAS NVDISASM PTX
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ARCHITECTURES = [80, 86, 89, 90, 100, 120]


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
    """Return each kernel's registers from ptxas's log, and refuse spills."""
    used = {}
    for report in log.split("Compiling entry function '")[1:]:
        kernel = report.split("'")[0]
        clean = " 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads"
        require(clean in report, f"{kernel} uses local memory on sm_{arch}")
        used[kernel] = re.findall(r"Used (\d+) registers", report)[0]
    require(used, f"no kernel in the log of ptxas:\n{log}")
    return dict(sorted(used.items()))


def instructions(sass: str, arch: int) -> dict[str, str]:
    """Return what the MMA and lazy marking became, and check the latter."""
    code = dict(
        re.findall(
            r"^\.text\.(\w+):(.*?)(?=^\.text|\Z)", sass, re.MULTILINE | re.DOTALL
        )
    )
    for kernel, text in code.items():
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


def main(ptxas: str, nvdisasm: str, ptx: str) -> None:
    """Print the table of docs/cuda.md."""
    check_ptx(Path(ptx).read_text())
    columns = []
    with tempfile.TemporaryDirectory() as folder:
        cubin = f"{folder}/kernels.cubin"
        for arch in ARCHITECTURES:
            log = run(ptxas, "-v", "-Werror", f"-arch=sm_{arch}", ptx, "-o", cubin)
            sass = run(nvdisasm, "-c", cubin)
            columns.append(registers(log, arch) | instructions(sass, arch))
    print("| |", " | ".join(f"sm_{arch}" for arch in ARCHITECTURES), "|")
    print("|---|" + "--:|" * len(ARCHITECTURES))
    for row in columns[0]:
        print(f"| {row} |", " | ".join(column[row] for column in columns), "|")


if __name__ == "__main__":
    main(*sys.argv[1:])
