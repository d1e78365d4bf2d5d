"""Compiled kernels, and what the library does to the process that it runs in."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from csvqlib._sources import SOURCES, reachable
from pipeline import ROOT


def python(code, folder=ROOT, **variables):
    environment = os.environ | {"PYTHONPATH": str(folder)} | variables
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, text=True, capture_output=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done


def test_an_edit_to_another_file_recompiles_a_kernel_and_says_so(tmp_path):
    package = tmp_path / "csvqlib"
    shutil.copytree(ROOT / "csvqlib", package, ignore=shutil.ignore_patterns("__pycache__"))
    head = "from {}_runtime import inner, kernel\n"
    (package / "outer.py").write_text(
        head.format(".") + "from .search.callee import f\n@kernel\ndef g():\n    return f()\n"
    )

    def run(value):
        callee = head.format("..") + f"@inner\ndef f():\n    return {value}\n"
        (package / "search" / "callee.py").write_text(callee)
        code = "from csvqlib.outer import g; print(g())"
        done = python(code, tmp_path, CSVQ_PROGRESS="1", PYTHONDONTWRITEBYTECODE="1")
        return int(done.stdout), done.stderr.count("compiling")

    assert [run(1), run(1), run(2)] == [(1, 1), (1, 0), (2, 1)]


def test_a_kernels_key_covers_what_it_imports_and_no_more():
    covered = reachable("search.tree", SOURCES)
    assert {"search.tree", "search.shells", "_simd", "_runtime"} <= set(covered)
    assert not {"schemes", "search.dense", "__init__"} & set(covered)
    assert "search.scan" in reachable("search.stages", SOURCES)  # through "from . import"


def test_the_process_is_left_as_it_was():
    python(
        """
import multiprocessing, threading, numba, pytest, csvqlib as cs
model = cs.SensingModel.gaussian(12, 9, 2)
cs.scheme("COVQ-CS", model, 3).fit(*model.sample(10_000))
pytest.raises(ValueError, numba.threading_layer)
assert threading.active_count() == 1
multiprocessing.set_start_method("spawn")

from csvqlib._runtime import thread_count
assert thread_count() == 2
numba.set_num_threads(1)
assert thread_count() == 1
""",
        NUMBA_NUM_THREADS="2",
        CSVQ_PROGRESS="1",
    )


WITH_AND_WITHOUT_JIT = """
import csvqlib as cs
model = cs.SensingModel.gaussian(12, 9, 2, noise_var=0.001)
x, y = model.sample(200)
for name, rate, options in (
    ("COMSVQ-CS", (2, 2), dict(estimator="mmse", beam=2, max_iter=3)),
    ("MSNNC-CS", (2, 2), dict(max_iter=3)),
    ("SSC", 9, {}),
):
    codec = cs.scheme(name, model, rate, cs.BSC(0.01), **options).fit(x, y)
    print(cs.evaluate(codec, x, y).mse, *codec.encode(y[0])[0])
sparse = cs.SensingModel.gaussian(2, 2, 1).sample(1100)[0]
print(cs.COVQ(2, max_iter=2, init="split").fit(sparse).distortion(sparse))
"""


def test_it_gives_the_same_without_the_compiler():
    runs = (python(WITH_AND_WITHOUT_JIT, NUMBA_DISABLE_JIT=flag) for flag in "01")
    compiled, plain = (np.array(run.stdout.split(), dtype=float) for run in runs)
    assert len(plain) == 11 and plain == pytest.approx(compiled, rel=1e-9)
