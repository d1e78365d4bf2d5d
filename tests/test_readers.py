import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import csvqlib as cs

MATRIX = np.array([[1.5, -2.0, 0.0], [0.25, 1234.5, -0.001]])
PLAIN = "1.5,-2,0\n0.25,1234.5,-1e-3\n"


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        path = tmp_path / "signals.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return cs.read_matrix(path, **options)

    return from_content


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        "a,b,c\n" + PLAIN,
        "Run 3; May, 2024\n\nx1,x2,x3\n" + PLAIN,
        "# a comment\n% another\n" + PLAIN + ",,\n\n",
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PLAIN.encode("utf-16-le"),
        PLAIN.encode("utf-16-be"),
        ("µV;°C;é\n" + PLAIN.replace(",", ";").replace(".", ",")).encode("cp1252"),
        "sep=;\n1,5;-2;0;\n0,25;1.234,5;-0,001;\n",
        "1,5\t-2\t0\n0,25\t1 234,5\t-0,001",
        "1,5 -2 0\n0,25 1234,5 -0,001",
        "My 2 signals of today\n  1.5   -2  0\r\r .25 1.2345D3 \u22120.001",
        '"1.5","-2","0"\n"0.25","1,234.5","-0.001"\n',
        '"1,5",-2,0\n"0,25","1234,5","-0,001"\n',
        PLAIN.replace(",", ", "),
        pd.DataFrame(MATRIX).to_csv(),
        pd.DataFrame(MATRIX, columns=list("abc")).to_csv(sep="\t", decimal=","),
    ],
)
def test_text_as_people_save_it(read, content):
    assert np.array_equal(read(content), MATRIX)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no numbers"),
        ("a,b\nc,d\n", "no numbers"),
        ("1,2,3\n\n4,5\n", "ragged: line 3 has 2.*line 1 has 3"),
        ("1,2\n3,4,5\n6,7,8\n", "ragged: line 2"),
        ("a,b,c\n1,2,3\n4,x,6\n", "line 3, column 2: 'x' is non-numeric"),
        ("oops,2,3\n4,5,6\n", "line 1, column 1"),
        ("1,2,3\n4,,6\n", "line 2, column 2.*missing"),
        ("a,b,c\n1.5,2,\n4,5,\n", "line 2, column 3.*missing"),
        ("NaN,NaN,NaN\n4,5,6\n", "line 1.*finite"),
        ("#N/A,2,3\n4,5,6\n", "line 1.*finite"),
        ("1,2,3\n4,5,1e999\n", "line 2.*finite"),
        ("1+2j,3j,2j\n4,5,6\n", "line 1.*non-numeric"),
        ("1_0,2,3\n4,5,6\n", "line 1.*non-numeric"),
        ("1,2,3\na,b,c\n4,5,6\n", "line 2"),
        ("1,5;2.5\n3;4\n", "line 1.*decimal mark"),
        ("1,5;2\n3;4.125\n", "line 2 is ambiguous"),
        ("1,5\n2,25\n", "line 1 is ambiguous"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "line 2 is ambiguous"),
        ("1,234\t5,678\n", "line 1 is ambiguous.*decimal="),
        ("1.234;5.678\n", "line 1 is ambiguous.*decimal="),
        ("0,1,2\n" + PLAIN, "line 1 is ambiguous.*skip_lines"),
        (",a,b\n7,1.5,2\n3,2.5,4\n", "line 1 is ambiguous"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0", "not text"),
    ],
)
def test_faults_name_the_cause_and_the_line(read, content, message):
    with pytest.raises(ValueError, match=f"signals.csv: .*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1,5\n2,25\n", {"delimiter": ","}, [[1, 5], [2, 25]]),
        ("1,5\n2,25\n", {"decimal": ","}, [[1.5], [2.25]]),
        ("1,234\t5,678\n", {"decimal": "."}, [[1234, 5678]]),
        ("0,1\n0.5,2\n", {"skip_lines": 1}, [[0.5, 2]]),
        ("0,1\n0.5,2\n", {"skip_lines": 0}, [[0, 1], [0.5, 2]]),
        ("a,b\n1,5\n", {}, [[1, 5]]),
    ],
)
def test_options_settle_an_ambiguous_file(read, content, options, expected):
    assert read(content, **options).tolist() == expected


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(
    st.integers(0, 10**6),
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,", " .", " ,"]),
    st.booleans(),
)
def test_whatever_pandas_writes_reads_back_exactly(read, seed, marks, header):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=rng.integers(1, 5, 2) + [0, 1]) * 10.0 ** rng.integers(-8, 8)
    frame = pd.DataFrame(x).add_prefix("x")
    assert np.array_equal(
        read(frame.to_csv(sep=marks[0], decimal=marks[1], header=header, index=False)), x
    )


def test_binary_formats(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(MATRIX))
    np.savez_compressed(tmp_path / "b.npz", x=MATRIX, k=2)
    scipy.io.savemat(tmp_path / "c.mat", {"x": MATRIX, "k": 2, "note": "text"}, do_compression=True)
    scipy.io.savemat(tmp_path / "d.mat", {"x": scipy.sparse.csc_array(MATRIX)})
    scipy.io.savemat(tmp_path / "e.mat", {"x": MATRIX}, format="4")
    np.savetxt(tmp_path / "f.mat", MATRIX)
    for path in tmp_path.iterdir():
        assert np.array_equal(cs.read_matrix(path), MATRIX)


@pytest.mark.parametrize("kind", ["npz", "mat"])
def test_several_arrays_need_a_name_and_a_cut_file_is_refused(tmp_path, kind):
    path, arrays = tmp_path / f"two.{kind}", {"phi": MATRIX.T, "x": MATRIX}
    np.savez(path, **arrays) if kind == "npz" else scipy.io.savemat(path, arrays)
    assert np.array_equal(cs.read_matrix(path, variable="x"), MATRIX)
    with pytest.raises(ValueError, match="ambiguous.*'phi'.*'x'"):
        cs.read_matrix(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ValueError, match="truncated"):
        cs.read_matrix(path, variable="x")


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (MATRIX + 1j, "complex"),
        (np.ones((2, 2, 2)), r"\(2, 2, 2\)"),
        (MATRIX * np.nan, "nan in row 0"),
        (MATRIX.astype(object), "pickled"),
        (MATRIX.astype(str), "not numeric"),
    ],
)
def test_arrays_that_are_not_real_matrices(tmp_path, array, message):
    np.save(tmp_path / "x.npy", array)
    with pytest.raises(ValueError, match=message):
        cs.read_matrix(tmp_path / "x.npy")


def test_matlab_7_3_says_how_to_save_it(read):
    with pytest.raises(ValueError, match="save -v7"):
        read(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM" + bytes(400))
