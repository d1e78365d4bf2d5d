"""Regenerate the figures, the book and the slides. docs/workflow.md lists the targets."""

import json
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

sys.path.insert(0, workflow.basedir)

from pipeline import bytecode

bytecode.keep()

from csvqlib.experiments.points import stored
from csvqlib.experiments.sweeps import built_in
from csvqlib.experiments.versions import code_version, digest
from pipeline import ROOT, gallery, warm
from pipeline.catalog import NOTEBOOKS
from pipeline.jobs import expected_seconds, plan, study_minutes
from pipeline.progress import NOTES, JobNotes, note
from pipeline.record import environment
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
    return [
        vouching(f"{settings.store}/jobs/{name}.json", [stored(p, settings.store) for p in job.points])
        for name, job in jobs.items()
    ]


def vouching(record, files):
    """A small file that stands for others, and is removed if one of them is gone.

    Snakemake deletes a job's outputs before it starts, so figures and points are never outputs.
    """
    if not all(map(os.path.exists, files)):
        Path(record).unlink(missing_ok=True)
    return record


def done(name, files):
    return vouching(f"{settings.scratch}/done/{name}", files)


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


def outputs(notebook):
    executed = f"{settings.scratch}/notebooks/{notebook.name}.ipynb"
    return executed, done(notebook.name, notebook.files(settings.output))


def makers(notebook):
    """The notebooks whose tables this one reads."""
    return [other for other in NOTEBOOKS if {*other.sweeps, *other.tables} & {*notebook.reads}]


def results(notebooks):
    """Snakemake remakes a missing file only if a target names it, so this names the points too."""
    notebooks = [*notebooks, *(maker for notebook in notebooks for maker in makers(notebook))]
    return [*map(outputs, notebooks), needs(*(name for n in notebooks for name in n.sweeps))]


def drawn(sweep):
    return [f"{settings.output}/{sweep}.{kind}" for kind in ("csv", "pdf", "png")]


def made_by(target):
    return results([notebook for notebook in NOTEBOOKS if notebook.target == target])


def priority(notebook):
    """The longest studies start first. Notebooks that nothing waits for fill the cores at the end."""
    if not (notebook.sweeps or notebook.tables):
        return 0
    return 6 + round(study_minutes(notebook.name, settings.samples))


def parameters(notebook):
    """As JSON, in a function so that Snakemake leaves its braces alone."""
    values = {"seed": settings.seed}
    if notebook.figures:
        values |= {"samples": settings.samples, "reduced": settings.reduced}
        values |= {"output": os.path.abspath(settings.output)}
    if notebook.sweeps:
        used = notebook.sweeps + notebook.reads
        changes = {name: settings.sweeps[name] for name in used if name in settings.sweeps}
        values |= {"sweeps": changes}
    if notebook.sweeps or notebook.stores:
        values |= {"store": os.path.abspath(settings.store)}
    if notebook.target == "own_data":
        values |= {"output": os.path.abspath(f"{settings.scratch}/own_data")}
    return lambda wildcards: json.dumps(values)


PYTHON, BASE = sys.executable, str(ROOT)
RUN = "PYTHONPATH={BASE:q} NUMBA_NUM_THREADS={threads} CSVQ_PROGRESS=0 {PYTHON:q} -m pipeline."
WARM = f"{settings.store}/compiled-{code_version()}-{{part}}"
VERSIONS = digest(environment()["versions"])
RUN_JSON = f"{settings.output}/run.json"
LIBRARY = sources("csvqlib/**/*.py", "csvqlib/**/*.yaml", "csvqlib/**/*.mplstyle", "csvqlib/**/*.npz")


localrules:
    record,
    frames,
    book,
    slides,


def closing():
    if page := gallery.write(settings):
        note(closing=f"The figures are in {settings.output}/, and {page} shows them all.")


if os.environ.get(NOTES):  # no handler runs if there is nothing to be done
    closing()


onstart:
    costs = {
        workflow.dag.jobid(job): expected_seconds(job.name, JOBS.get(job.wildcards.get("job")), settings)
        for job in workflow.dag.needrun_jobs()
    }
    note(costs=costs, cores=workflow.resource_settings.nodes or workflow.cores)
    logger.addHandler(JobNotes())
    # Under its limit on submissions, Snakemake gains a timer with each job, which looks at every
    # input each second. Sixty of them take a fifth of a core. Only a cluster needs the limit.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    if any(job.name.startswith(("notebook_", "sweep_")) for job in workflow.dag.finished_jobs):
        closing()


rule reproduce:
    """Figures 1-10 and the replication report."""
    input:
        made_by("reproduce"),
        done("run", [RUN_JSON]),
        expand(WARM, part=warm.PARTS),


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
        [done(f"sweep_{name}", drawn(name)) for name in CUSTOM],
        needs(*CUSTOM),


rule replication:
    """The replication report, and the figures that it judges."""
    input:
        results([notebook for notebook in NOTEBOOKS if notebook.reads]),


rule compile:
    input:
        expand(WARM, part=warm.PARTS),


rule kernels:
    output:
        touch(WARM),
    priority: 20
    resources:
        mem_mb=1500,
        runtime=10,
    shell:
        RUN + "warm {wildcards.part}"


rule points:
    output:
        f"{settings.store}/jobs/{{job}}.json",
    wildcard_constraints:
        job="short-[0-9a-f]+",
    priority: 5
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
            LIBRARY,
            needs(*notebook.sweeps),
            [outputs(maker)[1] for maker in makers(notebook)],
            source=ROOT / "notebooks" / f"{notebook.name}.ipynb",
        output:
            touch(outputs(notebook)[1]),
            executed=outputs(notebook)[0],
        params:
            values=parameters(notebook),
            versions=VERSIONS,
        priority: priority(notebook)
        resources:
            mem_mb=3000 if notebook.target == "real_signals" else 1500,
            runtime=10 + round(4 * study_minutes(notebook.name, settings.samples)),
        shell:
            RUN + "execute {input.source:q} {output.executed:q} {params.values:q}"

    # A figure is a target by its name, and each file by its path.
    for target in (*notebook.figures, *notebook.files(settings.output)):

        rule:
            name:
                target
            input:
                results([notebook]),


for name in CUSTOM:

    rule:
        name:
            f"sweep_{name}"
        input:
            LIBRARY,
            needs(name),
        output:
            touch(done(f"sweep_{name}", drawn(name))),
        params:
            sweep=name,
            config=lambda wildcards: json.dumps(config),
        resources:
            mem_mb=1000,
            runtime=10,
        shell:
            RUN + "draw {params.sweep:q} {params.config:q}"

    for target in drawn(name):

        rule:
            name:
                target
            input:
                done(f"sweep_{name}", drawn(name)),


rule record:
    input:
        needs(*built_in("paper"), *built_in("report")),
    output:
        touch(done("run", [RUN_JSON])),
    params:
        VERSIONS,
    shell:
        RUN + "record {RUN_JSON:q} {input:q}"


rule:
    name:
        RUN_JSON
    input:
        done("run", [RUN_JSON]),


# The committed figures are not inputs, as that would call for the paper-scale run.
PAGES = sources("*.md", "docs/*", "notebooks/*.*", "figures/*", "homework/*.ipynb", "examples/*.*")
PAGES += sources("config/*", "lectures/**/*.md", "pipeline/assets/*.*", "pipeline/*.py")
PAGES += sources("LICENSE*", "lectures/pictures/*/*")
PAGES_VERSION = digest([(file, os.path.getmtime(file)) for file in PAGES + LIBRARY])


rule frames:
    """The pictures behind the sliders of the book and the slides."""
    output:
        touch("build/frames/drawn"),
    params:
        PAGES_VERSION,
    shell:
        RUN + "frames"


rule book:
    """A static site and one PDF, in build/book."""
    input:
        "build/frames/drawn",
    output:
        directory("build/book"),
    params:
        PAGES_VERSION,
    shell:
        RUN + "book {output:q}"


rule slides:
    """reveal.js decks and the lectures' PDF handouts, in build/slides."""
    input:
        "build/frames/drawn",
    output:
        directory("build/slides"),
    params:
        PAGES_VERSION,
    shell:
        RUN + "slides {output:q}"
