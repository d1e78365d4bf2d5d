"""Regenerate the figures, the book and the slides. docs/workflow.md lists the targets."""

import json
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

sys.path.insert(0, workflow.basedir)

from csvqlib.experiments.points import code_version, digest
from csvqlib.experiments.sweeps import built_in
from pipeline import ROOT
from pipeline.catalog import NOTEBOOKS
from pipeline.jobs import plan
from pipeline.settings import resolve

try:
    settings = resolve(config)
except ValueError as error:
    raise WorkflowError(str(error)) from None

CUSTOM = [name for name in settings.sweeps if name not in built_in()]
JOBS = {}


@cache
def jobs_for(sweep):
    """The record files of the jobs that compute a sweep's points."""
    try:
        jobs = {job.name: job for job in plan(settings.sweep(sweep))}
    except ValueError as error:
        raise WorkflowError(str(error)) from None
    JOBS.update(jobs)
    return [f"{settings.store}/jobs/{name}.json" for name in jobs]


def needs(*sweeps):
    return lambda wildcards: list(dict.fromkeys(f for name in sweeps for f in jobs_for(name)))


def job_for(wildcards):
    # A cluster node is asked for one record file, and has planned no sweep yet.
    for sweep in [*built_in(), *CUSTOM]:
        if wildcards.job in JOBS:
            break
        with suppress(WorkflowError):  # too few samples matter only for a figure that is asked for
            jobs_for(sweep)
    return JOBS[wildcards.job]


def sources(*patterns):
    return sorted(str(file) for pattern in patterns for file in ROOT.glob(pattern))


def executed(*notebooks):
    return [f"{settings.scratch}/notebooks/{notebook.name}.ipynb" for notebook in notebooks]


def made_by(target):
    return executed(*(notebook for notebook in NOTEBOOKS if notebook.target == target))


def parameters(notebook):
    """As JSON, in a function so that Snakemake leaves its braces alone."""
    values = {"seed": settings.seed}
    if notebook.figures:
        values |= {"samples": settings.samples, "reduced": settings.reduced}
        values |= {"output": os.path.abspath(settings.output)}
    if notebook.sweeps:
        used = notebook.sweeps + notebook.reads
        changes = {name: settings.sweeps[name] for name in used if name in settings.sweeps}
        values |= {"store": os.path.abspath(settings.store), "sweeps": changes}
    if notebook.target == "own_data":
        values |= {"output": os.path.abspath(f"{settings.scratch}/own_data")}
    return lambda wildcards: json.dumps(values)


PYTHON, BASE = sys.executable, str(ROOT)
RUN = "PYTHONPATH={BASE:q} NUMBA_NUM_THREADS={threads} CSVQ_PROGRESS=0 {PYTHON:q} -m pipeline."
WARM = f"{settings.store}/compiled-{code_version()}"
LIBRARY = sources("csvqlib/**/*.py", "csvqlib/**/*.yaml")


localrules:
    record,
    book,
    slides,


rule reproduce:
    """Figures 1-10 and the replication report."""
    input:
        made_by("reproduce"),
        f"{settings.output}/run.json",


rule beyond:
    """The improvements on the paper."""
    input:
        made_by("beyond"),


rule real_signals:
    """Photographs through a noisy channel."""
    input:
        made_by("real_signals"),


rule own_data:
    """The notebook for your own signals, on its sample."""
    input:
        made_by("own_data"),


rule sweeps:
    """The sweeps that your config file adds."""
    input:
        [f"{settings.output}/{name}.csv" for name in CUSTOM],


rule replication:
    """The replication report, and the figures that it judges."""
    input:
        executed(*(notebook for notebook in NOTEBOOKS if notebook.reads)),


rule compile:
    output:
        touch(WARM),
    resources:
        mem_mb=1500,
        runtime=10,
    shell:
        RUN + "warm"


rule points:
    input:
        ancient(WARM),
    output:
        f"{settings.store}/jobs/{{job}}.json",
    wildcard_constraints:
        job="short-[0-9a-f]+",
    params:
        points=lambda wildcards: job_for(wildcards).argument,
    resources:
        mem_mb=lambda wildcards: job_for(wildcards).mem_mb,
        runtime=lambda wildcards: job_for(wildcards).minutes,
    shell:
        RUN + "jobs {output:q} {settings.store:q} {params.points:q}"


# Long jobs start first, so that no core is left waiting for one at the end.
use rule points as long_points with:
    wildcard_constraints:
        job="long-[0-9a-f]+",
    priority: 10


for notebook in NOTEBOOKS:

    rule:
        name:
            f"notebook_{notebook.name}"
        input:
            ancient(WARM),
            LIBRARY,
            needs(*notebook.sweeps),
            [f"{settings.output}/{name}.csv" for name in notebook.reads],
            source=ROOT / "notebooks" / f"{notebook.name}.ipynb",
        output:
            notebook.files(settings.output),
            executed=executed(notebook)[0],
        params:
            values=parameters(notebook),
        threads: 2 if notebook.target == "real_signals" else 1
        resources:
            mem_mb=3000 if notebook.target == "real_signals" else 1500,
            runtime=60 if notebook.target == "real_signals" else 10,
        shell:
            RUN + "execute {input.source:q} {output.executed:q} {params.values:q}"

    for figure in notebook.figures:

        rule:
            name:
                figure
            input:
                executed(notebook),
                notebook.files(settings.output),


for name in CUSTOM:

    rule:
        name:
            f"sweep_{name}"
        input:
            LIBRARY,
            needs(name),
        output:
            multiext(f"{settings.output}/{name}", ".csv", ".pdf", ".png"),
        params:
            sweep=name,
            config=lambda wildcards: json.dumps(config),
        resources:
            mem_mb=1000,
            runtime=10,
        shell:
            RUN + "draw {params.sweep:q} {params.config:q}"


rule record:
    input:
        needs(*built_in("paper"), *built_in("report")),
    output:
        f"{settings.output}/run.json",
    shell:
        RUN + "record {output:q} {input:q}"


# The committed figures are not inputs, as that would call for the paper-scale run.
PAGES = sources("*.md", "docs/*", "notebooks/*.ipynb", "figures/*", "pipeline/**/*.*s", "pipeline/*.py")
PAGES_VERSION = digest([(file, os.path.getmtime(file)) for file in PAGES + LIBRARY])


rule book:
    """A static site, in build/book."""
    output:
        directory("build/book"),
    params:
        PAGES_VERSION,
    shell:
        RUN + "book {output:q}"


rule slides:
    """reveal.js decks, in build/slides."""
    output:
        directory("build/slides"),
    params:
        PAGES_VERSION,
    shell:
        RUN + "slides {output:q}"
