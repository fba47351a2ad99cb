"""Compiling, values other than images, errors and interrupts."""

import gc
import pickle
import re
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nibabel
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import diderot


@pytest.fixture(scope="module")
def walk() -> diderot.Program:
    return diderot.compile("""#version 2.0
        input vec3[] seeds;
        input tensor[3,3] turn = identity[3];
        input int limit = 2;
        input string note = "";
        input bool endless = false;
        output real[] sizes = { |seed| | seed in seeds };
        output tensor[3,3] turned = transpose(turn);
        initialize { print(note); }
        strand S(vec3 x) {
            output vec3[] path = {};
            output bool far = |x| > 4;
            update {
                if (!endless) path = path @ turn•x;
                if (length(path) >= limit + (1 if far else 0)) stabilize;
            }
        }
        create_collection { S(x) | x in seeds }""")


def test_values_and_sequences(walk: diderot.Program, capsys: pytest.CaptureFixture[str]) -> None:
    seeds, turn = np.array([[1, 2, 2], [0, 3, 4]]), np.arange(9).reshape(3, 3) / 7
    out = walk(seeds=seeds, turn=turn, limit=np.float64(1), note="-h é\n", endless=np.False_)
    assert capsys.readouterr().out == "-h é\n"
    assert_array_equal(out["sizes"], [3, 5])
    assert_array_equal(out["turned"], turn.T.astype(np.float32))
    assert out["far"].array.tolist() == [False, True] and out["far"].array.dtype == bool
    short, long = out["path"].sequences()
    assert_allclose(short, [turn @ seeds[0]], rtol=1e-6)
    assert_allclose(long, [turn @ seeds[1]] * 2, rtol=1e-6)
    assert "input limit: (int, default 2)" in repr(walk)


def test_outputs_can_go_to_files(walk: diderot.Program) -> None:
    out = walk.run({"seeds": [[1, 2, 2]]}, space="LPS", files={"path": "a.trk", "far": "a.trk"})
    assert sorted(out) == ["sizes", "turned"]
    tracts = nibabel.streamlines.load("a.trk").tractogram
    assert_allclose(tracts.streamlines[0], [[-1, -2, 2]] * 2)
    assert tracts.data_per_streamline["far"].tolist() == [[0]]


def test_calls_may_overlap(walk: diderot.Program) -> None:
    with ThreadPoolExecutor(4) as pool:
        sizes = pool.map(lambda x: walk(seeds=[[x, 0, 0]])["sizes"].array[0], range(8))
    assert list(sizes) == list(range(8))


def test_a_pickled_program_stands_alone() -> None:
    pickled = pickle.dumps(diderot.compile("#version 2.0\noutput int n = 7;"))
    gc.collect()
    assert pickle.loads(pickled)()["n"].array == 7


def test_wrong_values(walk: diderot.Program) -> None:
    for inputs, error, message in [
        ({"seed": 1}, TypeError, "no input 'seed'; it has seeds, turn, limit"),
        ({}, diderot.RunError, "the input seeds has no default"),
        ({"seeds": np.zeros((3, 2))}, ValueError, r"input seeds: a vec3\[\] needs the shape \(n, 3\)"),
        ({"seeds": [], "turn": [1, 2]}, ValueError, r"needs the shape \(3, 3\), and this has \(2,\)"),
        ({"seeds": [], "limit": 1.5}, diderot.RunError, '"1.5" is not a whole number'),
        ({"seeds": [], "limit": "2"}, TypeError, "input limit: '2' is no int"),
        ({"seeds": []}, diderot.RunError, "no strand"),
    ]:
        with pytest.raises(error, match=message):
            walk(**inputs)


def test_a_warning(walk: diderot.Program) -> None:
    with pytest.warns(diderot.DiderotWarning, match="dropped 1 strands"):
        assert walk.run({"seeds": [[1, 0, 0], [9, 0, 0]]}, limit=2)["path"].lengths.tolist() == [2]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_an_interrupt_stops_the_run(walk: diderot.Program, monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    # Only Python is interrupted, once the program has printed and so is known to run.
    monkeypatch.setattr(sys.stdout, "write", lambda _: signal.raise_signal(signal.SIGINT))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(KeyboardInterrupt):
        walk(seeds=[[1, 0, 0]], endless=True, note="running\n")
    assert list(tmp_path.iterdir()) == []


def test_a_file_with_an_import_and_options() -> None:
    Path("third.diderot").write_text("#version 2.0\nfunction real third(real x) = x/3;\n")
    source = '#version 2.0\nimport "third.diderot";\nconst int N = 1;\noutput real x = third(N);\n'
    Path("-a b.diderot").write_text(source)
    for program in source, "-a b.diderot":
        assert diderot.compile(program, double=True, consts={"N": 2})()["x"].array == 2 / 3


def test_errors_of_the_compiler(monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(diderot.CompileError, match=r"(?s)<source>:2:17: .*output real x = y;"):
        diderot.compile("#version 2.0\noutput real x = y;")
    with pytest.raises(diderot.CompileError, match="missing.diderot: no such file"):
        diderot.compile("missing.diderot")
    monkeypatch.setenv("DIDEROT", "no-such-command")
    with pytest.raises(diderot.DiderotError, match="cannot find the command no-such-command"):
        diderot.compile("std/mip")


def test_the_examples_in_the_docs(capsys: pytest.CaptureFixture[str]) -> None:
    page = (Path(__file__).parents[3] / "docs" / "python.md").read_text("utf-8")
    names: dict[str, object] = {}
    for example in re.findall(r"(?s)```python\n(.*?)```", page):
        exec(example, names)  # noqa: S102 - the text is our own
    expected = re.findall(r"(?m)^print\(.*\)  # (.*)$", page)
    assert expected and capsys.readouterr().out.splitlines() == expected
