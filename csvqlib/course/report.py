"""The tables of one run's replication report."""

from __future__ import annotations

from ..experiments.sweeps import built_in
from ..report import claims, probes
from .run import Run, committed


def report_tables(run: Run) -> claims.Reader:
    """Run the report's experiments, write the verdicts, and return a reader of every table."""
    if run.samples is None and not run.output:
        return committed
    tables = {name: run.existing(name) for name in ("fig5", *built_in("paper"))}
    tables |= {name: run.table(name) for name in built_in("report")}
    if run.samples is None:
        tables["probes"] = committed("probes")
    else:
        tables["probes"] = run.save("probes", probes.table(run.samples, run.seed, run.reduced))
    run.save("claims", claims.verdicts(tables.__getitem__))
    return tables.__getitem__
