"""Have other tools write graphs, and check that boolblas reads the same graphs.

Usage: check.py BOOLBLAS FOLDER [SEED...]

Each file is converted to GraphML with no flag, and NetworkX reads that back.
"""

import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx

from graphs import content, samples
from writers import Export, exports

MIN_FILES = 150
MIN_EXACT = 0.9


def judge(command: str, path: Path, export: Export) -> tuple[str, str]:
    """Return the outcome for a file, and what the command said."""
    copy = path.with_name("read.graphml")
    run = subprocess.run(
        [command, "convert", path, copy], capture_output=True, text=True, check=False
    )
    if run.returncode != 0:
        return "refused" if run.returncode == 1 else "WRONG", run.stderr
    if content(nx.read_graphml(copy)) == export.meaning:
        return "exact", run.stderr
    if export.cause is not None and export.cause in run.stderr:
        return "noticed", run.stderr
    return "WRONG", run.stderr


def main() -> int:
    """Print each file that was not read exactly, and the totals."""
    command, folder, *seeds = sys.argv[1:]
    warnings.simplefilter("ignore")  # the writers warn of attributes that they drop
    outcomes: Counter[str] = Counter()
    for seed in map(int, seeds or ["1"]):
        for sample in samples(seed):
            for export in exports(sample):
                path = Path(folder, f"{sample.title}-{export.name}")
                export.write(str(path))
                outcome, said = judge(command, path, export)
                outcomes[outcome] += 1
                if outcome != "exact":
                    print(outcome, said.replace(f"{folder}/", "").splitlines()[0], f"[{path.name}]")
    total = outcomes.total()
    print(f"{total} files:", ", ".join(f"{count} {name}" for name, count in outcomes.most_common()))
    return int(outcomes["WRONG"] > 0 or total < MIN_FILES or outcomes["exact"] < MIN_EXACT * total)


if __name__ == "__main__":
    sys.exit(main())
