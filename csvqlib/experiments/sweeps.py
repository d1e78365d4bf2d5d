"""Sweeps: the grid of a figure, expanded into points and gathered into a table."""

from __future__ import annotations

import difflib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fastjsonschema  # jsonschema takes seconds to import beside Jupyter
import yaml

from .._checks import as_choice
from .._files import PathLike
from .._runtime import progress
from ..schemes import SCHEMES
from . import builders
from .points import BOUNDS, FLOORS, Point, result

if TYPE_CHECKING:
    import pandas as pd

HERE = Path(__file__).parent
PAPER_SAMPLES = 10**6
_DEFAULTS = {"noise_var": 0.0, "eps": 0.0, "matrix_seed": 0, "profile": False, "train_seed": 0}
_SETTINGS = ("n", "m", "sparsity", "noise_var", "matrix_seed", "rate", "eps")
_COLUMNS = ["curve", "scheme", "options", *_SETTINGS, "train_seed", "true_eps", "bits", "nmse_db"]
_MIN_TEST_SAMPLES = 200


@cache
def read_yaml(path: Path) -> dict[str, Any]:
    """A YAML file's mapping. Callers share it, and must not change it."""
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def built_in(group: str = "*") -> dict[str, Any]:
    """The grids that ship with the package: "paper", "report", "beyond", or all of them."""
    files = sorted((HERE / "grids").glob(f"{group}.yaml"))
    return {name: grid for file in files for name, grid in read_yaml(file).items()}


def unknown(what: str, name: str, known: Iterable[str]) -> ValueError:
    """The error for a misspelt name."""
    choices = sorted(known)
    close = difflib.get_close_matches(name, choices, 1)
    advice = f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(choices)}"
    return ValueError(f"unknown {what} {name!r}; {advice}")


def validated(value: Any, schema: Mapping[str, Any], where: str) -> Any:
    """Check ``value`` against a JSON schema, and return it with numbers in their proper type.

    YAML reads 1e6 as text, and Snakemake and papermill pass text or floats for integers.
    """
    value = _coerced(value, schema, where)
    try:
        _validator(json.dumps(schema))(value)
    except fastjsonschema.JsonSchemaValueException as error:
        shown = "it" if isinstance(error.value, Mapping) else repr(error.value)
        rule = error.message.removeprefix(error.name)
        raise ValueError(f"{where}{error.name.removeprefix('data')}: {shown}{rule}") from None
    return value


@cache
def _validator(schema: str) -> Callable[[Any], Any]:
    return fastjsonschema.compile(json.loads(schema), use_default=False)


def _coerced(value: Any, schema: Mapping[str, Any], where: str) -> Any:
    kinds = schema.get("type", ["number"] if not schema else [])
    if isinstance(value, Mapping):
        known = schema.get("properties", {})
        for key in value if schema.get("additionalProperties") is False else ():
            if key not in known:
                raise unknown(f"key in {where}:", str(key), known)
        plain = {} if not known else {"type": "object"}
        return {k: _coerced(v, known.get(k, plain), f"{where}.{k}") for k, v in value.items()}
    if isinstance(value, list | tuple | range):
        return [_coerced(item, schema.get("items", {}), where) for item in value]
    numeric = ("number" in kinds or "integer" in kinds) and "string" not in kinds
    if (
        numeric
        and isinstance(value, str)
        and re.fullmatch(r"-?\d[\d_]*\.?\d*([eE][-+]?\d+)?", value)
    ):
        value = int(value) if value.isdigit() else float(value)
    if "integer" in kinds and isinstance(value, float) and value.is_integer():
        return int(value)
    if (not schema or "boolean" in kinds) and value in ("true", "True", "false", "False"):
        return value.lower() == "true"
    return value


@dataclass(frozen=True)
class Sweep:
    """Curves against the setting ``x``. Each curve is a label and its points."""

    name: str
    x: str
    curves: dict[str, list[Point]]

    @property
    def points(self) -> list[Point]:
        return [point for points in self.curves.values() for point in points]

    def table(self, store: PathLike | None = None) -> pd.DataFrame:
        """One row for each result. Points that ``store`` lacks are computed."""
        import pandas as pd  # the workflow's jobs do without it

        rows, reseeded = [], self.x == "train_seed" or any(p.train_seed for p in self.points)
        with progress(self.name, len(self.points)) as bar:
            for label, points in self.curves.items():
                for point in points:
                    setting = {name: getattr(point, name) for name in _SETTINGS}
                    if isinstance(point.rate, list):
                        setting["rate"] = sum(point.rate)
                    if reseeded:
                        setting["train_seed"] = point.train_seed
                    options = json.dumps(point.options, sort_keys=True) if point.options else ""
                    head = {"curve": label, "scheme": point.scheme, "options": options, **setting}
                    rows += [head | row | {"seed": point.seed} for row in result(point, store)]
                    bar.update()
        table = pd.DataFrame(rows, columns=None if rows else _COLUMNS)
        return table.astype(
            {name: "Int64" for name in table if re.search("samples|failures", name)}
        )


def sweep(
    name: str,
    samples: int = PAPER_SAMPLES,
    *,
    seed: int = 0,
    reduced: bool = False,
    changes: Mapping[str, Any] | None = None,
) -> Sweep:
    """The built-in sweep ``name`` with ``changes`` to its keys, or a new one made of ``changes``.

    ``reduced`` takes the shorter list of x values. Bad settings fail here, before any training.
    """
    grid = dict(built_in().get(name, {}))
    if not grid and not changes:
        raise unknown("sweep", name, built_in())
    if changes and {"values", "x"} & set(changes):
        grid.pop("reduced_values", None)
    if changes and "x" not in changes and grid.get("x") in changes:
        raise ValueError(f"{name} varies {grid['x']}, so change 'values' to set it")
    grid = validated(grid | dict(changes or {}), read_yaml(HERE / "sweep.schema.yaml"), name)
    values = grid.get("reduced_values", grid["values"]) if reduced else grid["values"]
    curves = {}
    for entry in grid["curves"] + grid.get("extra_curves", []):
        curve = {"scheme": entry} if isinstance(entry, str) else entry
        if ("scheme" in curve) == ("builder" in curve):
            raise ValueError(f"{name}: a curve needs either a scheme or a builder, got {curve}")
        curve = {"scheme": builders.function_name(curve.get("builder", ""))} | curve
        label = curve.get("label", curve["scheme"])
        if label in curves:
            raise ValueError(f"{name} has two curves called {label!r}; give each its own label")
        steps = [values] if grid["x"] == "true_eps" and values else values
        try:
            settings = (_DEFAULTS | grid | curve | {grid["x"]: step} for step in steps)
            curves[label] = [_point(setting, samples, seed) for setting in settings]
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name}, curve {label!r}: {error}") from None
    return Sweep(name, grid["x"], curves)


def anchored(changes: Mapping[str, Any]) -> dict[str, Any]:
    """A sweep's changes with absolute paths to its builders, for use from another folder."""

    def curve(entry: Any) -> Any:
        named = isinstance(entry, Mapping) and "builder" in entry
        return {**entry, "builder": builders.located(entry["builder"])} if named else entry

    lists = {key: changes[key] for key in ("curves", "extra_curves") if key in changes}
    return dict(changes) | {key: list(map(curve, entries)) for key, entries in lists.items()}


def _point(setting: dict[str, Any], samples: int, seed: int) -> Point:
    if missing := [name for name in _SETTINGS if name not in setting]:
        raise ValueError(f"{', '.join(missing)} must be set")
    samples = min(samples, setting.get("max_samples", samples))
    tested = min(max(round(samples * setting.get("test_share", 1)), _MIN_TEST_SAMPLES), samples)
    trained = min(samples, setting.get("max_train_samples", samples))
    fixed = {name: setting[name] for name in (*_SETTINGS, "profile", "train_seed")}
    fixed["noise_var"], fixed["eps"] = float(fixed["noise_var"]), float(fixed["eps"])  # 0 is 0.0
    if "builder" in setting:
        fixed |= {"builder": builders.located(setting["builder"])}
        fixed |= {"scheme": f"{setting['scheme']}()"}  # never the name of a built-in scheme
    else:
        fixed["scheme"] = as_choice("scheme", setting["scheme"], [*SCHEMES, *BOUNDS, *FLOORS])
    point = Point(
        **fixed,
        samples=samples,
        train_samples=trained,
        test_samples=tested,
        seed=seed,
        options=setting.get("options", {}),
        true_eps=[float(eps) for eps in setting.get("true_eps", [])],
    )
    if point.true_eps and point.scheme in (*BOUNDS, *FLOORS):
        raise ValueError("x: true_eps applies to schemes, not to bounds or floors")
    if point.builder:
        point.codec()
    if point.scheme in SCHEMES:
        codec = point.codec()
        if "beam" in SCHEMES[point.scheme].options and trained < 2 ** max(codec.bits):
            raise ValueError(f"samples={trained} cannot train {2 ** max(codec.bits)} codevectors")
    return point
