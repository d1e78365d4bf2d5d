"""Every release's names and arguments still work. Never edit a file in data/releases."""

import json
from pathlib import Path

import pytest
import surface

RELEASES = sorted((Path(__file__).parent / "data" / "releases").glob("*.json"))
releases = pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.stem)

# Defaults that gave wrong results: one error pattern for ever, and a start that missed clusters.
CORRECTED = {("COVQ", "init"), ("COVQ.transmit", "seed"), ("Codec.transmit", "seed")}


def breaks(released, now):
    """The ways in which a call that was valid could fail, or mean something else."""
    for name, old in released.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        new = {argument: (place, *rest) for place, (argument, *rest) in enumerate(now[name])}
        for place, (argument, kind, default) in enumerate(old):
            at, new_kind, new_default = new.pop(argument, (None, None, None))
            if new_kind != kind or (kind == "POSITIONAL_OR_KEYWORD" and at != place):
                yield f"{name}: {argument} is gone or has moved"
            elif default not in (None, new_default) and (name, argument) not in CORRECTED:
                yield f"{name}: {argument} has another default"
        for argument, (_, kind, default) in new.items():
            if default is None and not kind.startswith("VAR"):
                yield f"{name}: {argument} is new and required"


@releases
def test_the_library(file):
    assert list(breaks(json.loads(file.read_text())["library"], surface.library())) == []


@releases
def test_notebook_parameters_and_workflow_targets(file, tmp_path):
    now = surface.names(tmp_path)
    for group, names in json.loads(file.read_text())["names"].items():
        assert set(names) <= set(now[group]), group


@pytest.mark.parametrize(
    "changed", [lambda y, x=1: 0, lambda x: 0, lambda x, y=2: 0, lambda x, y=1, *, z: 0]
)
def test_each_kind_of_break_is_seen(changed):
    released = {"f": surface.arguments(lambda x, y=1: 0)}
    assert not list(breaks(released, {"f": surface.arguments(lambda x, y=1, z=2: 0)}))
    assert list(breaks(released, {"f": surface.arguments(changed)})) and list(breaks(released, {}))
