"""Run Snakemake with a line of progress, and its detail in a log: ``progress ARGUMENT...``."""

from __future__ import annotations

import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import bytecode

LOG = Path("build", "snakemake.log")
NOTES = "CSVQ_NOTES"  # the environment variable that asks for notes
NOTE = "csvq-note "  # begins the lines in which the Snakefile tells us its plan and its results
_SNAKEMAKE = (
    "import pipeline, snakemake.cli; snakemake.cli.main()"  # pipeline speeds up its imports
)
_PRIOR_SECONDS = 30.0  # how much evidence it takes to move the estimate of this machine's speed


def note(**facts: Any) -> None:
    """Called by the Snakefile. Without this wrapper, only the closing message is shown."""
    if os.environ.get(NOTES):
        print(NOTE + json.dumps(facts), flush=True)
    elif "closing" in facts:
        print(facts["closing"], flush=True)


class Progress:
    """Follows Snakemake's output. ``costs`` is each job's expected core seconds."""

    def __init__(self) -> None:
        self.costs: dict[str, float] = {}
        self.cores, self.closing = 1, ""
        self._started: dict[str, float] = {}
        self._took: dict[str, float] = {}

    def read(self, line: str, now: float) -> None:
        if line.startswith(NOTE):
            vars(self).update(json.loads(line.removeprefix(NOTE)))
        elif (job := re.match(r"\s+jobid: (\d+)", line)) and job[1] in self.costs:
            self._started.setdefault(job[1], now)
        elif (job := re.match(r"Finished jobid: (\d+)", line)) and job[1] in self.costs:
            self._took[job[1]] = now - self._started.get(job[1], now)

    def seconds_left(self, now: float) -> float:
        """The unfinished jobs' costs, at the speed that the finished ones showed."""
        expected = sum(self.costs[job] for job in self._took)
        slowness = (sum(self._took.values()) + _PRIOR_SECONDS) / (expected + _PRIOR_SECONDS)
        left = [
            max(slowness * cost - (now - self._started.get(job, now)), 0.1 * cost)
            for job, cost in self.costs.items()
            if job not in self._took
        ]
        return max([sum(left) / self.cores, *left])

    def status(self, now: float) -> str:
        if not self.costs:
            return "Planning the jobs"
        done = f"{len(self._took)} of {len(self.costs)} jobs done"
        left = self.seconds_left(now)
        return f"{done}, about {_duration(left)} left" if left else done


def _duration(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds >= 90 else f"{max(round(seconds / 5), 1) * 5} s"


def main(*arguments: str) -> int:
    LOG.parent.mkdir(exist_ok=True)
    print(f"Snakemake's own output goes to {LOG}.", flush=True)
    progress, lock, start = Progress(), threading.Lock(), time.monotonic()
    last: deque[str] = deque(maxlen=40)
    environment = os.environ | bytecode.variables() | {NOTES: "1"}
    command = [sys.executable, "-c", _SNAKEMAKE, *arguments]
    run = subprocess.Popen(
        command, env=environment, stdout=-1, stderr=-2, text=True, errors="replace"
    )
    # Ctrl-C reaches Snakemake too, which then stops its jobs; we wait for that.
    stopped = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: stopped.set())
    signal.signal(signal.SIGTERM, lambda *_: run.terminate())

    def follow() -> None:
        with open(LOG, "w", buffering=1, encoding="utf-8") as log:
            for line in run.stdout or ():
                with lock:
                    progress.read(line, time.monotonic())
                if not line.startswith(NOTE):
                    log.write(line)
                    last.append(line)

    reader = threading.Thread(target=follow)
    reader.start()
    live, shown = sys.stdout.isatty(), ""
    while run.poll() is None:
        with lock:
            status = progress.status(time.monotonic())
        if live:
            print(f"\r{status}\033[K", end="", flush=True)
        elif status.partition(",")[0] != shown.partition(",")[0]:
            print(shown := status, flush=True)
        with suppress(subprocess.TimeoutExpired):
            run.wait(0.5)
    reader.join()
    print("\r\033[K" * live, end="")
    if stopped.is_set():
        print("Stopped. Finished points are kept, and the same command resumes.")
        return 130
    if run.returncode:
        print(*(line[:300].rstrip() for line in last), sep="\n")
        print(f"Failed. The whole log is in {LOG}.")
    else:
        took = f"Done in {_duration(time.monotonic() - start)}."
        print(took if progress.costs else "Everything is up to date.", progress.closing, sep="\n")
    return run.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
