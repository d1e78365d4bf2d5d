"""Use as a sensor would: one vector at a time, and real bytes."""

import subprocess
import sys

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

import csvqlib as cs
from csvqlib import _bits
from csvqlib.schemes import SCHEMES


@pytest.mark.parametrize("name", ["COVQ-CS", "COMSVQ-CS", "SSC-BCH"])
def test_transmit_in_a_loop_has_a_batchs_statistics(name, model, train):
    def wrong_words():
        codec = cs.scheme(name, model, 15 if "BCH" in name else 8, cs.BSC(0.02))
        sent = np.zeros((1, len(codec.bits)), dtype=int)
        return [codec.transmit(sent).any() for _ in range(2000)], sum(codec.bits)

    wrong, bits = wrong_words()
    assert np.mean(wrong) == pytest.approx(1 - 0.98**bits, abs=0.035)
    assert wrong == wrong_words()[0]


def test_seeds_and_the_first_call_give_the_released_errors():
    q, sent = cs.COVQ(3, cs.BSC(0.3)), np.zeros(50, dtype=int)
    flips = np.random.default_rng(0).random((3, 50)) < 0.3
    released = (flips.T @ [1, 2, 4])[:, None]
    assert (q.transmit(sent, seed=0) == released).all()  # which leaves the sequence alone
    assert (q.transmit(sent) == released).all() and (q.transmit(sent) != released).any()
    assert (q.transmit(sent, seed=0) == released).all()


def one_by_one(q, x):
    return np.vstack([q.encode(row) for row in x])


@given(
    rates=st.lists(st.integers(1, 9), min_size=1, max_size=3),
    dim=st.integers(1, 20),
    eps=st.sampled_from([0, 0.03]),
    beam=st.sampled_from([1, 3]),
    size=st.sampled_from([(0, 1), (0, 1e-30), (0, 1e30), (1e6, 1)]),
)
def test_one_vector_gets_the_index_that_it_gets_in_a_batch(rates, dim, eps, beam, size):
    rng, (offset, scale) = np.random.default_rng(dim), size
    codebooks = [scale * rng.normal(size=(2**bits, dim)) for bits in rates]
    codebooks[0] += offset
    x = offset + scale * rng.normal(size=(70, dim)) * (rng.random((70, dim)) < 0.7)
    q = cs.COVQ.from_codebooks(codebooks, cs.BSC(eps), beam=beam)
    assert (one_by_one(q, x) == q.encode(x)).all()


def swap_two_rows(q):
    q.codebooks[0][[3, 200]] = q.codebooks[0][[200, 3]]


EDITS = {
    "negated": lambda q: np.negative(q.codebooks[0], out=q.codebooks[0]),
    "two rows swapped": swap_two_rows,
    "one number": lambda q: q.codebooks[0].__setitem__((3, 1), 40.0),
    "one stage assigned": lambda q: q.codebooks.__setitem__(0, q.codebooks[0][::-1]),
    "lists assigned": lambda q: setattr(q, "codebooks", [(q.codebooks[0] // 1).tolist()]),
    "eps edited": lambda q: setattr(q.channel, "eps", 0.3),
    "channel assigned": lambda q: setattr(q, "channel", cs.DMC(reference.lopsided_matrix(8))),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_edits_take_effect_at_once(rng, edit):
    q = cs.COVQ.from_codebooks([rng.normal(size=(256, 6))], cs.BSC(0.001))
    x = np.vstack([q.codebooks[0][3], rng.normal(size=(9, 6))])
    before = one_by_one(q, x)
    edit(q)
    p = q.channel.p if isinstance(q.channel, cs.DMC) else reference.bsc_matrix(q.channel.eps, 8)
    costs = ((x[:, None] - np.array(q.codebooks[0])) ** 2).sum(axis=2) @ p.T
    assert one_by_one(q, x)[:, 0].tolist() == costs.argmin(axis=1).tolist() != before[:, 0].tolist()


def test_a_codebook_of_the_wrong_size_is_refused_when_it_is_used(rng):
    q = cs.COVQ.from_codebooks([rng.normal(size=(8, 2))])
    q.codebooks = [rng.normal(size=(9, 2))]
    for x in (np.ones(2), np.ones((100, 2))):
        with pytest.raises(ValueError, match=r"2\*\*bits rows"):
            q.encode(x)


def test_the_exact_estimator_follows_an_edited_matrix(train):
    model = cs.SensingModel.gaussian(12, 9, 2)
    estimator, y = cs.scheme("SSC", model, 9, estimator="mmse").estimator, train[1][:5]
    estimator(y)
    model.phi[:] = model.phi[:, ::-1]
    np.testing.assert_allclose(estimator(y), train[0][:5, ::-1], atol=1e-9)


@given(bits=st.lists(st.integers(0, 62), min_size=1, max_size=5), samples=st.integers(0, 9))
def test_pack_is_the_bits_written_out(bits, samples):
    words = np.random.default_rng(samples).integers(2 ** np.array(bits), size=(samples, len(bits)))
    text = "".join(f"{w:0{b}b}" for row in words for w, b in zip(row, bits, strict=True) if b)
    text += "0" * (-len(text) % 8)
    data = _bits.pack(words, bits)
    assert "".join(f"{byte:08b}" for byte in data) == text
    assert np.array_equal(_bits.unpack(data, samples, bits), words)


def test_long_messages_have_no_padding_inside(rng):
    q, words = cs.COVQ((2, 1)), rng.integers([4, 2], size=(20_001, 2))
    assert len(data := q.pack(words)) == 7501 and (q.unpack(data, 20_001) == words).all()


def test_wrong_bytes_are_refused():
    q = cs.COVQ((8, 7))
    for data in (bytes(5), bytes(7), b""):
        with pytest.raises(ValueError, match=f"{len(data)} bytes, but 3 vectors of 15 bits take 6"):
            q.unpack(data, 3)
    for data in ("abcdef", 6, np.zeros(6)):
        with pytest.raises(TypeError, match="must be bytes"):
            q.unpack(data, 3)
    with pytest.raises(ValueError, match="7-bit index"):
        q.pack([[0, 128]])


SENDER = """
import pathlib, numpy as np, csvqlib as cs
for file in pathlib.Path().glob("*.npz"):
    codec = cs.load(file)
    y = codec.model.sample(11, seed=5)[1]
    file.with_suffix(".bits").write_bytes(codec.pack(np.vstack([codec.encode(row) for row in y])))
"""
RECEIVER = """
import pathlib, numpy as np, csvqlib as cs
for file in pathlib.Path().glob("*.npz"):
    codec, data = cs.load(file), file.with_suffix(".bits").read_bytes()
    np.save(file.with_suffix(".npy"), codec.decode(codec.unpack(data, 11)))
"""


def test_a_sender_and_a_receiver_share_only_the_codec_and_the_bytes(tmp_path, model, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", cs.__path__[0] + "/..")
    rates = dict.fromkeys(SCHEMES, 15) | {"COVQ-CS": 7, "NNC-CS": 7, "COMSVQ-CS": (5,) * 15}
    train = model.sample(2000)
    codecs = {name: cs.scheme(name, model, rate).fit(*train) for name, rate in rates.items()}
    for name, codec in codecs.items():
        codec.save(tmp_path / f"{name}.npz")
    for program in (SENDER, RECEIVER):
        subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    y = model.sample(11, seed=5)[1]
    for name, codec in codecs.items():
        assert (tmp_path / f"{name}.bits").stat().st_size == -(-11 * np.sum(rates[name]) // 8)
        received = np.load(tmp_path / f"{name}.npy")
        np.testing.assert_allclose(received, codec.decode(codec.encode(y)), atol=1e-9)
