"""Lists what users can write programs against. Run in a release, it prints that release's file."""

import inspect
import json
import subprocess
import sys

import csvqlib as cs
from csvqlib.experiments.sweeps import HERE, built_in, read_yaml
from csvqlib.schemes import SCHEMES
from pipeline import ROOT
from pipeline.catalog import NOTEBOOKS
from pipeline.execute import declared


def arguments(thing):
    if not callable(thing):
        return []
    found = inspect.signature(thing).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def library():
    things = {name: getattr(cs, name) for name in cs.__all__ if name != "bounds"}
    for name, thing in vars(cs.bounds).items():
        if inspect.isfunction(thing) and thing.__module__ == "csvqlib.bounds" and name[0] != "_":
            things[f"bounds.{name}"] = thing
    for name, kind in list(things.items()):
        for member in dir(kind) if inspect.isclass(kind) else ():
            if not member.startswith("_"):
                things[f"{name}.{member}"] = getattr(kind, member)
    return {name: arguments(thing) for name, thing in things.items()}


def names(folder):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-d", folder]
    rules = subprocess.check_output([*command, "--list-target-rules"], text=True).splitlines()
    return {
        "targets": [line.split()[0] for line in rules if line.strip()],
        "files": [file for notebook in NOTEBOOKS for file in notebook.files("figures")],
        "config": list(read_yaml(ROOT / "config" / "schema.yaml")["properties"]),
        "sweeps": list(built_in()),
        "sweep keys": list(read_yaml(HERE / "sweep.schema.yaml")["properties"]),
        **{f"scheme {name}": list(row.options) for name, row in SCHEMES.items()},
        **{path.name: declared(path) for path in sorted(ROOT.glob("notebooks/*.ipynb"))},
    }


if __name__ == "__main__":
    groups = {"library": library(), "names": names(sys.argv[1])}
    lines = {
        g: [f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in d.items()] for g, d in groups.items()
    }
    print("{" + ",\n".join(f'"{g}": {{\n' + ",\n".join(v) + "\n}" for g, v in lines.items()) + "}")
