"""Our designs beside the paper's, like for like, and both beside the limit."""

from __future__ import annotations

import json

import numpy as np
import pandas as pd

from ..experiments.points import SETTINGS
from ..experiments.sweeps import built_in
from ..schemes import SCHEMES
from .causes import with_bounds
from .measures import Reader

AS_RUN, EXACT, OURS, LIMIT = "As the paper ran them", "With the exact estimator", "Ours", "Limit"
FIGURES = {f"Fig. {number}": f"beyond{number}" for number in (7, 8, 9, 10)}

_HEADLINES = {
    "Fig. 7, M=4": ("beyond7", 4),
    "Fig. 7, M=12": ("beyond7", 12),
    "Fig. 8, R=20": ("beyond8", 20),
    "Fig. 8, R=30": ("beyond8", 30),
    "Fig. 9, eps=0.01": ("beyond9", 0.01),
    "Fig. 9, eps=0.05": ("beyond9", 0.05),
    "Fig. 10, eps=0": ("beyond10", 0),
    "Fig. 10, eps=0.01": ("beyond10", 0.01),
    "Fig. 10, eps=0.05": ("beyond10", 0.05),
}


def _credit(scheme: str, options: object) -> str:
    """Whose a row is. The exact estimator is the paper's own Algorithm 1, so it is not ours."""
    chosen = json.loads(options) if isinstance(options, str) and options else {}
    if scheme == "Orbit-CS" or chosen not in ({}, {"estimator": "mmse"}):
        return OURS
    return EXACT if chosen else AS_RUN


def _limit(read: Reader, name: str) -> pd.Series:
    """At each x, the converse bound, or the exact estimator's own error where that is higher."""
    table = read(name)
    floors = table[table["scheme"].isin(["converse bound", "MMSE floor"])]
    return floors.groupby(built_in()[name]["x"])["nmse_db"].max()


def _at(read: Reader, name: str, x: float) -> pd.DataFrame:
    """A sweep's rows at one value of its x."""
    table = read(name)
    return table[table[built_in()[name]["x"]] == x]


def best(read: Reader) -> pd.DataFrame:
    """The lowest row of each kind at a few points of Figs. 7-10, by "setting" and "credit"."""
    rows = []
    for setting, (name, x) in _HEADLINES.items():
        here = _at(read, name, x)
        if len(here):
            rivals = read("rivals")
            alike = rivals[list(SETTINGS)] == here[list(SETTINGS)].iloc[0]
            candidates = pd.concat([here, rivals[alike.all(axis=1)]])
            rows += candidates.assign(setting=setting).to_dict("records")
    table = pd.DataFrame(rows, columns=["setting", "curve", "scheme", "options", "nmse_db"])
    table = table[table["scheme"].isin(SCHEMES)]
    table["credit"] = list(map(_credit, table["scheme"], table["options"]))
    return table.loc[table.groupby(["setting", "credit"], sort=False)["nmse_db"].idxmin()]


def levels(read: Reader) -> pd.DataFrame:
    """The NMSE of ``best``, by setting (rows) and kind (columns), and the limit."""
    table = best(read)
    wide = table.pivot(index="setting", columns="credit", values="nmse_db")
    wide = wide.reindex(index=table["setting"].unique(), columns=[AS_RUN, EXACT, OURS])
    wide[LIMIT] = pd.Series(
        {k: _limit(read, name).get(x, np.nan) for k, (name, x) in _HEADLINES.items()}
    )
    return wide


def headlines(read: Reader) -> pd.DataFrame:
    """``levels`` with the gain that is ours, and the design that gives it."""
    table = levels(read)
    designs = best(read).query("credit == @OURS").set_index("setting")["curve"]
    table.insert(3, "Our gain", np.fmin(table[AS_RUN], table[EXACT]) - table[OURS])
    table = table.rename(columns={AS_RUN: "The paper's schemes, as it ran them"})
    return table.assign(**{"Our design": designs}).rename_axis("Setting").reset_index()


def limits(read: Reader) -> pd.DataFrame:
    """The converse bound at the headline settings, between the best code and the other bounds."""
    lowest = best(read).groupby("setting")["nmse_db"].min()
    rows = []
    for setting, (name, x) in _HEADLINES.items():
        here = _at(read, name, x).query("scheme == 'converse bound'")
        bounds = with_bounds(here, "known-support bound", "bound (14)").set_index("scheme")
        rows.append({"Setting": setting, "best code": lowest[setting], **bounds["nmse_db"]})
    return pd.DataFrame(rows)


def distances(read: Reader) -> pd.DataFrame:
    """How far each design of the four figures lies above the limit, in dB."""
    parts = []
    for figure, name in FIGURES.items():
        x = built_in()[name]["x"]
        rows = read(name).dropna(subset="bits")[["curve", "scheme", *SETTINGS, "bits", "nmse_db"]]
        parts.append(rows.assign(figure=figure, limit_db=rows[x].map(_limit(read, name))))
    table = pd.concat(parts, ignore_index=True)
    return table.assign(distance_db=table["nmse_db"] - table["limit_db"])


def option_costs(read: Reader) -> pd.DataFrame:
    """What each option gains over the first row, and what it costs the encoder."""
    table = read("options").copy()
    columns = {
        "curve": "Option",
        "nmse_db": "NMSE (dB)",
        "gain": "Gain (dB)",
        "encode_us": "Encoding (µs a vector)",
        "encode_peak_kib": "Working memory (KiB a vector)",
        "tables_kib": "Tables (KiB)",
    }
    table["gain"] = table["nmse_db"][0] - table["nmse_db"]
    table["tables_kib"] = table["tables_kib"].round().astype(int)
    return table[list(columns)].rename(columns=columns)


def starts(read: Reader) -> pd.DataFrame:
    """The NMSE of two stages of 7 bits in Fig. 8's setting, for each start and estimator."""
    scores = read("starts8").set_index("curve")["nmse_db"]
    table = pd.DataFrame({"Start": ["split", "sample"]})
    for estimator in ("OMP", "MMSE"):
        table[f"{estimator} (dB)"] = [scores[f"{estimator}, {start}"] for start in table["Start"]]
    return table


def winners(table: pd.DataFrame) -> pd.DataFrame:
    """For each rate and eps of the map: the best family, its NMSE, its lead over the next, and
    the ``leaders``, which are it and the families whose 95% intervals overlap its own."""
    rows = []
    for (rate, eps), here in table.groupby(["rate", "eps"]):
        ranked = here.sort_values("nmse_db", kind="stable")
        first, second = ranked.iloc[0], ranked.iloc[1]
        tied = here["curve"][here["low_db"] <= first["high_db"]]
        row = {"rate": rate, "eps": eps, "best": first["curve"], "nmse_db": first["nmse_db"]}
        lead = second["nmse_db"] - first["nmse_db"]
        rows.append(row | {"lead_db": lead, "leaders": tuple(tied)})
    return pd.DataFrame(rows)


def map_summary(read: Reader) -> pd.DataFrame:
    """Each cell's winner and its lead in dB, or the families that tie."""
    table = winners(read("map"))
    table["text"] = [
        f"{leaders[0]}, by {lead:.1f}" if len(leaders) == 1 else " = ".join(leaders)
        for leaders, lead in zip(table["leaders"], table["lead_db"], strict=True)
    ]
    wide = table.pivot(index="rate", columns="eps", values="text")
    return wide.rename(columns="eps={:g}".format).rename_axis("Bits").reset_index()


def design_costs(read: Reader) -> pd.DataFrame:
    """What each family of the map costs to train, to store and to run."""
    table = read("map_costs")
    columns = {
        "Design": table["curve"],
        "Training (s)": table["train_s"].round().astype(int),
        "File (KiB)": (table["saved_bytes"] / 1024).round().astype(int),
        "Encoding (µs)": table["encode_us"].round(1),
        "Decoding (µs)": table["decode_us"].round(1),
    }
    return pd.DataFrame(columns)
