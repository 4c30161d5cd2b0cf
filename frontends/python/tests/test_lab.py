"""Comparing and grading."""

from __future__ import annotations

import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import toyvm

ASSIGNMENT = Path(__file__).resolve().parents[3] / "examples/assignment"


def command(*arguments: object) -> object:
    return json.loads(subprocess.run([sys.executable, "-m", "toyvm", *map(str, arguments)], capture_output=True).stdout)


def test_a_comparison_is_the_commands() -> None:
    programs = [toyvm.example("division", isa) for isa in toyvm.examples()["division"]]
    comparison = toyvm.compare(programs)
    assert (comparison.agree, comparison.runs) == (True, 65_536)
    assert comparison == command("compare", "--example", "division", "--json")
    assert str(pickle.loads(pickle.dumps(comparison))) == str(comparison)


def test_inputs_may_be_listed_or_strided() -> None:
    programs = [toyvm.assemble(f"read r1\n{operation} r1 r1 r1\nwrite r1\nhalt") for operation in ("add", "mul")]
    assert toyvm.compare(programs, range(0, 3, 2)).agree
    mismatch = toyvm.compare(programs, inputs=[[0], "2", 3]).mismatch
    assert mismatch and (mismatch.input, mismatch.outputs) == ([3], ["6\n", "9\n"])


def test_grades_are_the_commands() -> None:
    paths = ASSIGNMENT / "assignment.toml", ASSIGNMENT / "submissions"
    grades = toyvm.grade(*paths, mends=True)
    assert grades == command("grade", *paths, "--mends", "--format", "json")
    assert [bool(grade.reasons) for grade in grades] == [grade.score < grade.max_score for grade in grades]
    assert pickle.loads(pickle.dumps(grades))[0].feedback == grades[0].feedback


def test_a_download_has_a_row_for_each_student(tmp_path: Path) -> None:
    archive = shutil.make_archive(str(tmp_path / "class"), "zip", ASSIGNMENT / "course/submissions")
    with pytest.warns(UserWarning, match="2 of 26 inputs are not judged"):
        grades = toyvm.grade(ASSIGNMENT / "course/hw7.toml", [archive])
    assert [(grade.student, grade.late) for grade in grades] == [("1001", False), ("1002", True), ("1003", False)]
    with pytest.warns(UserWarning, match="students=True"):
        toyvm.grade(ASSIGNMENT / "assignment.toml", archive)


def test_a_mistake_in_the_assignment_is_raised_and_not_printed(
    tmp_path: Path, capfd: pytest.CaptureFixture[str]
) -> None:
    (tmp_path / "hw.toml").write_text('isa = "hmmm"\nmax_stepz = 3\n')
    with pytest.raises(toyvm.AssemblyError, match="max_stepz") as refused:
        toyvm.grade(tmp_path / "hw.toml", ASSIGNMENT / "submissions")
    assert (refused.value.diagnostics[0].line, capfd.readouterr().err) == (2, "")
