"""Loading, running and checking."""

from __future__ import annotations

import doctest
import json
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest
import toyvm

ROOT = Path(__file__).resolve().parents[3]
MACHINES = ["hmmm", "hummus", "umach"]
DIVIDE = "read r1\nread r2\ndiv r3 r1 r2\nwrite r3\nhalt\n"


def test_the_manuals_examples(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8").replace("```", "")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0))
    assert (results.failed, results.attempted) == (0, page.count(">>> "))


def test_importing_loads_nothing_else_and_every_name_is_documented() -> None:
    script = "import sys, __future__; before = set(sys.modules); import toyvm; print(*set(sys.modules) - before)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["toyvm"]
    assert all(getattr(toyvm, name).__doc__ for name in toyvm.__all__)


@pytest.mark.parametrize("isa", MACHINES)
def test_division_is_right_on_every_pair_of_bytes(isa: str) -> None:
    program = toyvm.example("division", isa=isa)
    assert (program.isa, program(200, 7)) == (isa, [28])
    assert program.run("200 7").numbers == program.run(b"200,7").numbers == program.run(iter([200, 7])).numbers == [28]
    assert program.check(lambda a, b: a // b if b else None, range(256), range(256)) is None


def test_check_gives_the_first_mismatch() -> None:
    program = toyvm.assemble(DIVIDE)
    wrong = program.check(lambda a, b: [a // b + (a * b == 6)], iter(range(9)), iter(range(1, 9)))
    assert wrong and (wrong.input, wrong.expected, wrong.result.numbers) == ([1, 6], [1], [0])
    faulty = program.check(lambda a, b: [], range(2**62), range(2**62))
    assert faulty and "division-by-zero" in str(faulty)
    assert program.check(lambda a, b: f"{a // b}\n", range(9), range(1, 9)) is None
    assert program.check(lambda a, b: a > b, [0, 3], [2]) is None
    assert program.check(lambda a, b: 0, range(2**62), []) is None
    with pytest.raises(ZeroDivisionError):
        program.check(lambda a, b: a // b, range(2), range(2))


def test_a_call_has_the_step_limit_of_a_run_and_may_be_long() -> None:
    countdown = toyvm.assemble("0 read r1\n1 addn r1 -1\n2 jgtzn r1 1\n3 write r1\n4 halt")
    for start in (3, 30_000):
        assert countdown(start) == countdown(start, max_steps=2 * start + 3) == [0]
        with pytest.raises(toyvm.RunError, match="step-limit"):
            countdown(start, max_steps=2 * start + 2)


def test_a_call_leaves_nothing_for_the_next() -> None:
    program = toyvm.assemble("read r1\nloadn r2 99\nwrite r2\nstoren r1 99\nhalt", "hmmm")
    assert [program(5, 6), program(7)] == [[0], [0]]
    result = program.run(7, memory={99: [4, 5]})
    assert (result.numbers, result.memory[99:101], result[99], len(result.memory)) == ([4], [7, 5], 7, 256)
    with pytest.raises(toyvm.RunError, match="input-ended"):
        program()


@pytest.mark.parametrize("given", ["9 2", "9 0", "9", "9 x"])
def test_a_result_is_the_commands(tmp_path: Path, given: str) -> None:
    path = tmp_path / "divide.hmmm"
    path.write_text(DIVIDE)
    command = [sys.executable, "-m", "toyvm", "run", str(path), "--json", "--input", given]
    report, result = json.loads(subprocess.run(command, capture_output=True).stdout), toyvm.load(path).run(given)
    assert result.to_dict() == report
    for field in ("outcome", "output", "steps", "pc", "registers", "fault", "cause"):
        assert getattr(result, field) == report.get(field)


def test_load_takes_python_files_notebooks_and_images(tmp_path: Path) -> None:
    homework = tmp_path / "hw.py"
    homework.write_text(
        'One = """\n0 setn r1 1\n1 write r1\n2 halt\n"""\nTwo = """\n0 setn r1 2\n1 write r1\n2 halt\n"""'
    )
    assert toyvm.load(homework, program="Two")() == [2]
    with pytest.raises(ValueError, match="program="):
        toyvm.load(homework)
    assert toyvm.load(ROOT / "frontends/python/tour.ipynb", program="4")(9, 2) == [4]
    (tmp_path / "out.b").write_text("0001 0001 0000 0111\n0000 0001 0000 0010\n0000 0000 0000 0000\n")
    assert toyvm.load(tmp_path / "out.b")() == [7]
    (tmp_path / "wide.txt").write_text(DIVIDE, encoding="utf-16")
    assert toyvm.load(tmp_path / "wide.txt", isa="Hmmm")(9, 2) == [4]


def test_errors_are_plain_and_can_be_pickled() -> None:
    with pytest.raises(toyvm.AssemblyError) as refused:
        toyvm.assemble("halt\nad r1", "hmmm")
    copy = pickle.loads(pickle.dumps(refused.value))
    assert str(copy) == str(refused.value) and "error[unknown-mnemonic]" in str(copy) and "\x1b" not in str(copy)
    assert [(found.line, found["code"]) for found in copy.diagnostics] == [(2, "unknown-mnemonic")]
    with pytest.raises(toyvm.RunError, match="likely cause") as failed:
        toyvm.assemble(DIVIDE)(1, 0)
    copy = pickle.loads(pickle.dumps(failed.value))
    assert (str(copy), copy.result.fault.line, copy.result["r1"]) == (str(failed.value), 3, 1)


WRONG_ARGUMENTS: list[tuple[type[Exception], Callable[..., object]]] = [
    (TypeError, lambda p: p(1.5)),
    (TypeError, lambda p: p("1")),
    (TypeError, lambda p: p.run(None)),
    (TypeError, lambda p: p.run([1], max_steps="9")),
    (ValueError, lambda p: p(1, 2, max_steps=-1)),
    (toyvm.RunError, lambda p: p(10**30, 1)),
    (ValueError, lambda p: p.run(memory={-1: 0})),
    (ValueError, lambda p: p.run(memory={100: 2**70})),
    (TypeError, lambda p: p.run(memory=[1])),
    (IndexError, lambda p: p.run().memory[256]),
    (KeyError, lambda p: p.run()["r99"]),
    (KeyError, lambda p: p.run().why(2**70)),
    (TypeError, lambda p: p.check(3, range(2))),
    (TypeError, lambda p: p.check(max, 3, 4)),
    (TypeError, lambda p: p.check(lambda a, b: a / b, [1], [2])),
    (ValueError, lambda p: p.debug().step(-1)),
    (ValueError, lambda p: p.debug().break_at("nowhere")),
    (ValueError, lambda p: p.debug().break_at("")),
    (ValueError, lambda p: p.debug().__setitem__("r1", 2**40)),
    (ValueError, lambda p: p.debug([1]).feed(2)),
    (ValueError, lambda p: toyvm.compare([])),
    (TypeError, lambda p: toyvm.compare(p, p)),
    (ValueError, lambda p: toyvm.compare([p, p])),
    (ValueError, lambda p: toyvm.compare([p, p], range(0))),
    (ValueError, lambda p: toyvm.compare([p, p], range(2**70))),
    (ValueError, lambda p: toyvm.compare([p, p], range(0, 2**70, 2))),
    (TypeError, lambda p: toyvm.assemble(b"halt")),
    (ValueError, lambda p: toyvm.assemble("halt", "x86")),
    (TypeError, lambda p: toyvm.assemble("halt", 3)),
    (ValueError, lambda p: toyvm.example("divison")),
    (TypeError, lambda p: toyvm.load(0)),
    (FileNotFoundError, lambda p: toyvm.load("missing.hmmm")),
    (FileNotFoundError, lambda p: toyvm.grade("missing.toml", ".")),
    (ValueError, lambda p: toyvm.grade(ROOT / "examples/assignment/assignment.toml", ".", layout="none")),
]


@pytest.mark.parametrize(("expected", "mistake"), WRONG_ARGUMENTS)
def test_wrong_arguments(expected: type[Exception], mistake: Callable[..., object]) -> None:
    with pytest.raises(expected):
        mistake(toyvm.assemble(DIVIDE))


def test_a_turing_table_is_read_as_on_the_command_line():
    turing = toyvm.example("turing", isa="hmmm")
    # The busy beaver of two states leaves four ones.
    assert turing.run("1RB1LB_1LA1RZ").output == "4\n"
    with pytest.raises(ValueError, match="state B has 1"):
        turing.run("1RB1LB_1LA")
