"""Grading submissions by an assignment file."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable
from typing import Any

from . import _arguments, _native
from ._records import Record


class Case(Record):
    """How a submission did on one case of the assignment."""

    name: str
    passed: bool
    message: str
    score: float
    max_score: float
    would_pass: bool


class Problem(Record):
    """How a submission did on one problem, and which program was graded for it."""

    name: str | None
    file: str | None
    program: str | None
    score: float
    max_score: float
    broken_rules: list[str]
    penalty: float


class Grade(Record):
    """A row of `toyvm grade --format json`. Only a student's row has `student`, `name` and `late`.

    `reasons` say for the teacher why points were lost. `feedback` is for the student, and keeps hidden cases hidden.
    """

    file: str
    score: float
    max_score: float
    cases: list[Case]
    problems: list[Problem]
    student: str
    name: str | None
    late: bool

    def __init__(self, row: dict[str, Any], reasons: list[str], feedback: str) -> None:
        super().__init__(row, cases=[*map(Case, row["cases"])], problems=[*map(Problem, row["problems"])])
        self.reasons = reasons
        self.feedback = feedback


class Grades(list[Grade]):
    """A grade for each file or student. `str` gives the command's table; `csv` and `junit` are its other reports."""

    def __init__(self, reports: dict[str, Any]) -> None:
        super().__init__(map(Grade, json.loads(reports["json"]), reports["reasons"], reports["feedback"]))
        self._table: str = reports["table"].rstrip()
        self.csv: str = reports["csv"]
        self.junit: str = reports["junit"]

    def __str__(self) -> str:
        return self._table

    def _repr_html_(self) -> str:
        from . import _html

        return _html.grades(self)


def grade(
    assignment: str | os.PathLike[str],
    submissions: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    students: bool = False,
    layout: str | None = None,
    mends: bool = False,
    max_steps: int | None = None,
) -> Grades:
    """Grades files, folders or a course's download, as `toyvm grade` does with the options of these names.

    A mistake in the assignment file raises `AssemblyError`. The command's warnings become Python's.
    """
    several = [submissions] if isinstance(submissions, (str, bytes, os.PathLike)) else submissions
    paths = [_not_stdin(path) for path in several]
    if not paths:
        raise ValueError("there is no submission to grade")
    # These raise the usual OSError.
    open(_not_stdin(assignment), "rb").close()
    for path in paths:
        os.lstat(path)
    limit = _arguments.step_limit(max_steps)
    reports = _native.grade(_not_stdin(assignment), paths, bool(students), layout, bool(mends), limit)
    for warning in reports["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return Grades(reports)


def _not_stdin(path: str | os.PathLike[str]) -> str:
    name = os.fsdecode(path)
    return os.path.join(os.curdir, name) if name == "-" else name
