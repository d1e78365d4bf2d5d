"""Small tables that the report, the last notebooks and the docs share."""

from __future__ import annotations

import pandas as pd

from .claims import Reader, Results

# Each headline gain: its sweep over matrices, the worse and better curve, and the paper's figure.
_GAINS = {
    "Fig. 7, M=9: COVQ-CS over NNC-CS": ("draws7", "NNC-CS", "COVQ-CS", "above 0"),
    "Fig. 7, M=9: COMSVQ-CS over MSNNC-CS": ("draws7", "MSNNC-CS", "COMSVQ-CS", "above 0"),
    "Fig. 8, R=20: COMSVQ-CS over MSNNC-CS": ("draws8", "MSNNC-CS", "COMSVQ-CS", "almost 2"),
    "Fig. 8, R=20: COMSVQ-CS over SSC": ("draws8", "SSC", "COMSVQ-CS", "almost 2"),
    "Fig. 8, R=20: COMSVQ-CS over BPDQ": ("draws8", "BPDQ", "COMSVQ-CS", "8"),
    "Fig. 9, eps=0.05: COVQ-CS over SSC": ("draws9", "SSC", "COVQ-CS", "almost 4"),
    "Fig. 9, eps=0.05: COMSVQ-CS over SSC-BCH": ("draws9", "SSC-BCH", "COMSVQ-CS", "above 2"),
    "Fig. 10, eps=0.01: COMSVQ-CS over MSNNC-CS": ("draws10", "MSNNC-CS", "COMSVQ-CS", "above 0"),
    "Fig. 10, eps=0.01: COMSVQ-CS over SSC-coded": ("draws10", "SSC-coded", "COMSVQ-CS", "above 0"),
}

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


def gains(read: Reader) -> pd.DataFrame:
    """Each headline gain in dB, a row for each draw of the matrix."""
    results = Results(read)
    tables = {name: getattr(results, name) for name in {gain[0] for gain in _GAINS.values()}}
    return pd.DataFrame({k: tables[t][a] - tables[t][b] for k, (t, a, b, _) in _GAINS.items()})


def gain_ranges(read: Reader) -> pd.DataFrame:
    """The spread of ``gains`` over the draws, beside what the paper states."""
    table = gains(read).agg(["min", "median", "max"]).T.rename(columns=str.capitalize)
    table.insert(0, "Paper", [gain[3] for gain in _GAINS.values()])
    return table.rename_axis("Gain (dB)").reset_index()


def longer_training(read: Reader) -> pd.DataFrame:
    """What 150 iterations gain over the default stopping rule, on test data."""
    scores = read("longer").set_index("curve")["nmse_db"]
    points = [name for name in scores.index if f"{name}, longer" in scores]
    table = pd.DataFrame({"Point": points, "Default (dB)": scores[points].to_numpy()})
    table["150 iterations (dB)"] = [scores[f"{name}, longer"] for name in points]
    return table.assign(Gain=table["Default (dB)"] - table["150 iterations (dB)"])


def headlines(read: Reader) -> pd.DataFrame:
    """The paper's best design and ours, in NMSE, at a few points of Figs. 7-10."""
    results, rows = Results(read), []
    for setting, (name, x) in _HEADLINES.items():
        table = getattr(results, name)
        if x in table.index:
            scores = table.loc[x]
            paper, ours = scores.filter(like="(paper)"), scores.filter(regex="^(?!.*(paper|floor))")
            row = {
                "Setting": setting,
                "The paper's best (dB)": paper.min(),
                "Ours (dB)": ours.min(),
            }
            rows.append(row | {"With": ours.idxmin()})
    return pd.DataFrame(rows)


def option_costs(read: Reader) -> pd.DataFrame:
    """What each option gains over the first row, and what it costs the encoder."""
    table = read("options")
    columns = {
        "curve": "Option",
        "nmse_db": "NMSE (dB)",
        "gain": "Gain (dB)",
        "encode_us": "Encoding (µs a vector)",
        "encode_peak_kib": "Working memory (KiB a vector)",
        "tables_kib": "Tables (KiB)",
    }
    table = table.assign(gain=table["nmse_db"][0] - table["nmse_db"])
    return (
        table[list(columns)]
        .rename(columns=columns)
        .round({"Tables (KiB)": 0})
        .astype({"Tables (KiB)": int})
    )
