"""Record the versions, the CPU and the time of a run: ``record OUTPUT JOB...``."""

from __future__ import annotations

import json
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

from csvqlib._files import write_text

PACKAGES = ("csvqlib", "numpy", "scipy", "numba", "cvxpy", "clarabel", "matplotlib", "snakemake")


def environment() -> dict[str, Any]:
    """What a result or a timing may depend on."""
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return {
        "cpu": named[1] if named else platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
        "system": platform.system(),
        "python": platform.python_version(),
        "versions": {name: version(name) for name in PACKAGES},
    }


def main(output: str, *files: str) -> None:
    jobs = [json.loads(Path(file).read_bytes()) for file in files]
    busy, until = 0.0, 0.0
    for job in sorted(jobs, key=lambda job: job["started"]):  # pauses between runs do not count
        end = job["started"] + job["seconds"]
        busy, until = busy + max(end - max(job["started"], until), 0), max(until, end)
    costs = {
        "jobs": len(jobs),
        "elapsed_minutes": round(busy / 60, 1),
        "summed_job_minutes": round(sum(job["seconds"] for job in jobs) / 60, 1),
        "longest_job_minutes": round(max(job["seconds"] for job in jobs) / 60, 1),
        "largest_job_mib": max(job["peak_mib"] for job in jobs),
    }
    write_text(output, json.dumps(environment() | costs, indent=2) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
