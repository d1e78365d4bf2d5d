"""The comparison on a user's own signals."""

import numpy as np
import pytest
from sklearn.datasets import load_digits

import csvqlib as cs
from csvqlib.experiments.compare import MEAN, check_shapes, compare, parts
from csvqlib.plots import own_data

DIGITS = load_digits().data[:300]
MODEL = cs.SensingModel.gaussian(64, 48, 4)


@pytest.fixture(scope="module")
def result():
    return compare(MODEL, DIGITS, 24, 0.01, split="time")


def test_the_baseline_is_the_mean_of_the_first_rows_scored_on_the_last(result):
    error = ((DIGITS[240:] - DIGITS[:180].mean(axis=0)) ** 2).sum() / (DIGITS[240:] ** 2).sum()
    assert result.table.set_index("design").nmse_db[MEAN] == pytest.approx(10 * np.log10(error))


def test_the_learned_prior_wins_on_digits_and_the_best_codec_is_the_winner(result):
    scores = result.table.set_index("design").nmse_db
    assert "learned" in result.winner and result.table.ranking_db.is_monotonic_increasing
    assert scores["COMSVQ-CS, learned"] + 1 < min(scores["COMSVQ-CS"], scores[MEAN])
    test = parts(MODEL, DIGITS, split="time")[2]
    assert cs.evaluate(result.best, *test, seed=0).nmse_db == scores[result.winner]


def test_the_table_says_why_a_design_is_useless(result):
    notes = result.table.set_index("design").note
    assert "only zeros" in notes["SSC-BCH"] and "support" in notes["SSC-BCH"]
    assert "only zeros" in notes["BPDQ"] and "bins" in notes["BPDQ"]
    assert notes["SSC"] == "no better than the mean" and not notes[result.winner]
    assert "24 bits" in result.skipped["COVQ-CS"]


def test_the_picture_shows_each_score_even_an_exact_one(result):
    table = result.table.copy()
    table.loc[0, ["ranking_db", "nmse_db", "low_db", "high_db"]] = -np.inf
    axes = own_data.ranking(table, MEAN).axes[0]
    drawn = axes.collections[1].get_offsets()[:, 0]
    assert np.array_equal(drawn[1:], table.nmse_db[1:]) and -np.inf < drawn[0] < drawn[1:].min()


@pytest.mark.parametrize("split", ["random", "time"])
def test_the_parts_share_out_the_rows_with_their_measurements(split):
    model = cs.SensingModel([[2.0]], 1)
    cut = parts(model, np.arange(100.0)[:, None], 3, split)
    rows = [sorted(x[:, 0]) for x, _ in cut]
    assert list(map(len, rows)) == [60, 20, 20] and sorted(sum(rows, [])) == list(range(100))
    assert (sum(rows, []) == list(range(100))) == (split == "time")
    assert (cut[0][0][:, 0].tolist() == list(range(60))) == (split == "time")
    assert all(np.array_equal(y, 2 * x) for x, y in cut)


@pytest.mark.parametrize(
    ("x", "phi", "options", "message"),
    [
        (DIGITS, MODEL.phi.T, {}, r"\(64, 48\).*matrix looks transposed"),
        (DIGITS.T, MODEL.phi, {}, "signals look transposed"),
        (DIGITS.T, np.eye(300), {}, "64 signals.*look transposed"),
        (DIGITS, MODEL.phi[:, :63], {}, "N=64 columns.*columns="),
        (DIGITS[:99], MODEL.phi, {}, "at least 100 are needed$"),
        (DIGITS, MODEL.phi, {"split": "date"}, "'random', 'time'"),
        (DIGITS * (np.arange(300) < 240)[:, None], MODEL.phi, {"split": "time"}, "test.*all zero"),
    ],
)
def test_data_that_cannot_be_compared_names_the_cause(x, phi, options, message):
    with pytest.raises(ValueError, match=message):
        compare(cs.SensingModel(phi, 4), x, 24, 0.01, **options)


def test_more_columns_than_rows_is_allowed_with_a_warning():
    with pytest.warns(UserWarning, match="transposed"):
        check_shapes(np.ones((128, 3000)))
