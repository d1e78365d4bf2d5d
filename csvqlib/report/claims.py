"""The paper's quantitative and ordering claims, each with a test on the measured tables."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import pandas as pd

from ..costs import complexity
from ..evaluation import decibels
from ..experiments.sweeps import built_in
from ..experiments.tables import wide

ORDER_DB, NUMBER_DB, CLOSE_DB = 0.1, 0.5, 1.0
TOLERANCES = (
    f"An ordering or an inequality holds if no point breaks it by more than {ORDER_DB} dB. "
    f'A stated number ("almost 2 dB") holds within {NUMBER_DB} dB. '
    f'"Tight", "close" and "the same" mean within {CLOSE_DB:g} dB.'
)

Outcome = tuple[bool, str]
Reader = Callable[[str], pd.DataFrame]


class Results:
    """``results.fig7`` is that sweep's NMSE, with a row for each x and a column for each curve."""

    def __init__(self, read: Reader) -> None:
        self._read = cache(read)

    def __getattr__(self, name: str) -> pd.DataFrame:
        table = self._read(name)
        return table.set_index("scheme") if name == "fig5" else wide(table, built_in()[name]["x"])


def below(low: pd.Series, *others: pd.Series) -> Outcome:
    """Whether one curve lies under all the others, and its smallest lead."""
    lead = pd.concat(others, axis=1).min(axis=1) - low
    where = f" at {lead.index.name}={lead.idxmin():g}" if len(lead) > 1 else ""
    return lead.min() >= -ORDER_DB, f"smallest lead {lead.min():+.2f} dB{where}"


def lowest(table: pd.DataFrame, name: str) -> Outcome:
    """Whether ``name`` is under every other scheme of the table."""
    return below(table[name], *(table[c] for c in _schemes(table) if c != name))


def about(value: float, stated: float) -> Outcome:
    return abs(value - stated) <= NUMBER_DB, f"{value:.2f} dB"


def close(gaps: float | pd.Series) -> Outcome:
    gap = max(pd.Series(gaps), key=abs)
    return abs(gap) <= CLOSE_DB, f"gap {gap:+.2f} dB"


def more(value: float, than: float) -> Outcome:
    return value >= than - ORDER_DB, f"{value:.2f} dB against {than:.2f}"


def _schemes(table: pd.DataFrame) -> list[str]:
    return [name for name in table if "bound" not in name and "floor" not in name]


def _gap(table: pd.DataFrame, worse: str, better: str) -> pd.Series:
    return table[worse] - table[better]


def _rise(table: pd.DataFrame, name: str) -> float:
    return table[name][0.05] - table[name][0]


def _fig4_gap(r: Results, eps: float) -> pd.Series:
    return _gap(r.fig4, f"COVQ-CS, eps={eps}", f"bound (14), eps={eps}")


def _under_all(table: pd.DataFrame, bound: str) -> Outcome:
    return below(table[bound], *(table[name] for name in _schemes(table)))


def _split_12(r: Results) -> Outcome:
    row = r.fig5.loc["COVQ-CS"]
    gap = decibels((row.d_cs + row.d_q) / row.d)
    return abs(gap) <= ORDER_DB, f"the sides differ by {gap:+.2f} dB"


def _falls_with_m(r: Results) -> Outcome:
    steps = r.fig7[["COVQ-CS", "NNC-CS"]].diff().max(axis=1).dropna()
    return steps.max() <= ORDER_DB, f"largest step {steps.max():+.2f} dB, to m={steps.idxmax()}"


def _bpdq_minimum(r: Results) -> Outcome:
    curve = r.fig7["BPDQ"]
    inside = curve.min() < min(curve.iloc[0], curve.iloc[-1]) - ORDER_DB
    return inside, f"lowest at m={curve.idxmin()}, highest at m={curve.idxmax()}"


def _proposed_win(r: Results) -> Outcome:
    ours = r.fig9[["COVQ-CS", "COMSVQ-CS"]].max(axis=1)
    return below(ours, *(r.fig9[name] for name in ("SSC", "SSC-BCH", "BPDQ-BCH")))


def _fewer_flops(r: Results) -> Outcome:
    ratio = complexity(12, 12).flops / complexity(12, (6, 6)).flops
    return 2**6 / 4 <= ratio <= 2**6 * 4, f"{ratio:.0f} times fewer at R=12"


class Claim(NamedTuple):
    """``cause`` is the part of the report that looks into the claim if it fails."""

    where: str
    says: str
    test: Callable[[Results], Outcome]
    cause: str = ""


CLAIMS = (
    Claim("III-C", "D = D_cs + D_q, equation (12)", _split_12),
    Claim("III-D", "(13) is a lower bound (Fig. 8)", lambda r: _under_all(r.fig8, "bound (13)")),
    Claim(
        "III-D",
        "(14) is a lower bound (Fig. 4)",
        lambda r: below(r.fig4["bound (14), eps=0"], r.fig4["COVQ-CS, eps=0"]),
        "A",
    ),
    Claim(
        "III-D",
        "The error falls by at most 6C/K dB a bit (Fig. 4)",
        lambda r: more(6.02, -r.fig4["COVQ-CS, eps=0"].diff().min()),
    ),
    Claim(
        "III-D",
        "Noise sets a floor, which SSC nears by R=30",
        lambda r: close(_gap(r.fig8, "SSC", "OMP floor")[30]),
    ),
    Claim(
        "Fig. 4",
        "(14) is tight on a clean channel (R >= 4)",
        lambda r: close(_fig4_gap(r, 0).loc[4:]),
        "A",
    ),
    Claim(
        "Fig. 4",
        "The gap to (14) is wider at eps=0.02 (R=8)",
        lambda r: more(_fig4_gap(r, 0.02)[8], _fig4_gap(r, 0)[8]),
    ),
    Claim(
        "IV-A",
        "With the MMSE estimator, Algorithm 1 never gets worse",
        lambda r: (
            (v := r.fig5.largest_rise_db["COVQ-CS"]) <= ORDER_DB,
            f"largest rise {v:.3f} dB",
        ),
    ),
    Claim(
        "Fig. 5",
        "The coherence is 0.9533",
        lambda r: (round(v := r.fig5.coherence["COVQ-CS"], 4) == 0.9533, f"{v:.4f}"),
    ),
    Claim(
        "Fig. 5",
        "NNC-CS's codevectors lie almost on a line",
        lambda r: ((v := r.fig5.flatness["NNC-CS"]) < 0.1, f"width over length {v:.3f}"),
    ),
    Claim(
        "Fig. 5",
        "COVQ-CS beats NNC-CS",
        lambda r: below(
            r.fig5.nmse_db[["COVQ-CS"]].reset_index(drop=True),
            r.fig5.nmse_db[["NNC-CS"]].reset_index(drop=True),
        ),
    ),
    Claim("V-C", "Two stages cut the work from order 2^R to 2^(R/2)", _fewer_flops),
    Claim("Fig. 7", "COVQ-CS and NNC-CS improve with every measurement", _falls_with_m, "B"),
    Claim("Fig. 7", "COVQ-CS is the best scheme", lambda r: lowest(r.fig7, "COVQ-CS"), "B"),
    Claim(
        "Fig. 7",
        "COVQ-CS comes close to (14) at M=12",
        lambda r: close(_gap(r.fig7, "COVQ-CS", "bound (14)")[12]),
        "B",
    ),
    Claim(
        "Fig. 7",
        "COMSVQ-CS beats MSNNC-CS",
        lambda r: below(r.fig7["COMSVQ-CS"], r.fig7["MSNNC-CS"]),
        "B",
    ),
    Claim(
        "Fig. 7",
        "COMSVQ-CS is close to COVQ-CS up to M=6",
        lambda r: close(_gap(r.fig7, "COMSVQ-CS", "COVQ-CS").loc[:6]),
        "B",
    ),
    Claim(
        "Fig. 7",
        "Their gap is wider at M=12 than at M=6",
        lambda r: more(*_gap(r.fig7, "COMSVQ-CS", "COVQ-CS")[[12, 6]]),
    ),
    Claim(
        "Fig. 7",
        "A larger first stage can narrow it (M=12)",
        lambda r: below(r.split7.drop(columns="6+6").min(axis=1), r.split7["6+6"]),
        "E",
    ),
    Claim(
        "Fig. 7",
        "SSC is worse than COVQ-CS and COMSVQ-CS",
        lambda r: below(r.fig7[["COVQ-CS", "COMSVQ-CS"]].max(axis=1), r.fig7["SSC"]),
        "B",
    ),
    Claim("Fig. 7", "BPDQ falls to a minimum, then rises", _bpdq_minimum, "C"),
    Claim(
        "Fig. 7",
        "p=3 is BPDQ's best norm (against p=2 and p=8)",
        lambda r: below(r.bpdq["as in Fig. 7"], r.bpdq["p=2"], r.bpdq["p=8"]),
        "C",
    ),
    Claim(
        "Fig. 8",
        "COMSVQ-CS is the best scheme up to R=20",
        lambda r: lowest(r.fig8.loc[:20], "COMSVQ-CS"),
    ),
    Claim(
        "Fig. 8",
        "At R=20 it gains almost 2 dB on MSNNC-CS",
        lambda r: about(_gap(r.fig8, "MSNNC-CS", "COMSVQ-CS")[20], 2),
        "D",
    ),
    Claim(
        "Fig. 8",
        "At R=20 it gains almost 2 dB on SSC",
        lambda r: about(_gap(r.fig8, "SSC", "COMSVQ-CS")[20], 2),
        "D",
    ),
    Claim(
        "Fig. 8",
        "At R=20 it gains 8 dB on BPDQ",
        lambda r: about(_gap(r.fig8, "BPDQ", "COMSVQ-CS")[20], 8),
        "C, D",
    ),
    Claim(
        "Fig. 8",
        "SSC comes close to COMSVQ-CS at R=30",
        lambda r: close(_gap(r.fig8, "SSC", "COMSVQ-CS")[30]),
        "E",
    ),
    Claim(
        "Fig. 8",
        "The floor is about -16.5 dB",
        lambda r: about(r.fig8["OMP floor"].iloc[0], -16.5),
        "D",
    ),
    Claim("Fig. 9", "COVQ-CS and COMSVQ-CS always beat the others", _proposed_win, "E"),
    Claim(
        "Fig. 9",
        "BPDQ-BCH is poor: worse than SSC-BCH",
        lambda r: below(r.fig9["SSC-BCH"], r.fig9["BPDQ-BCH"]),
    ),
    Claim(
        "Fig. 9",
        "SSC degrades faster than COVQ-CS, COMSVQ-CS and BPDQ-BCH",
        lambda r: more(
            _rise(r.fig9, "SSC"),
            max(_rise(r.fig9, n) for n in ("COVQ-CS", "COMSVQ-CS", "BPDQ-BCH")),
        ),
    ),
    Claim(
        "Fig. 9",
        "At eps=0.05 COVQ-CS gains almost 4 dB on SSC",
        lambda r: about(_gap(r.fig9, "SSC", "COVQ-CS")[0.05], 4),
        "F",
    ),
    Claim(
        "Fig. 9",
        "At eps=0.05 COMSVQ-CS gains over 2 dB on SSC-BCH",
        lambda r: more(_gap(r.fig9, "SSC-BCH", "COMSVQ-CS")[0.05], 2),
        "D, E",
    ),
    Claim(
        "Fig. 10",
        "COMSVQ-CS beats SSC-coded",
        lambda r: below(r.fig10["COMSVQ-CS"], r.fig10["SSC-coded"]),
        "D",
    ),
    Claim(
        "Fig. 10",
        "COMSVQ-CS beats MSNNC-CS",
        lambda r: below(r.fig10["COMSVQ-CS"], r.fig10["MSNNC-CS"]),
    ),
    Claim(
        "Fig. 10",
        "COMSVQ-CS rises with eps as (14) does",
        lambda r: close(_rise(r.fig10, "COMSVQ-CS") - _rise(r.fig10, "bound (14)")),
        "G",
    ),
)


def verdicts(read: Reader) -> pd.DataFrame:
    """Judge each claim on the tables that ``read`` gives by name."""
    results, rows = Results(read), []
    for claim in CLAIMS:
        try:
            holds, measured = claim.test(results)
            verdict = "holds" if holds else "fails"
        except (KeyError, ValueError):  # a reduced or changed grid can lack the point
            verdict, measured = "not run", ""
        row = {"Where": claim.where, "The paper says": claim.says, "We measure": measured}
        rows.append(row | {"Verdict": verdict, "See": claim.cause if verdict == "fails" else ""})
    return pd.DataFrame(rows)


def tally(table: pd.DataFrame) -> str:
    """The count of verdicts, as a sentence."""
    counts = table["Verdict"].value_counts()
    text = (
        f"Of {len(table)} claims, {counts.get('holds', 0)} hold and {counts.get('fails', 0)} fail"
    )
    return text + (f"; {counts['not run']} were not run." if "not run" in counts else ".")
