"""The magics, in a real kernel, and what objects show as."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import nbformat
import pytest
import toyvm
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

DIVIDE = "read r1\nread r2\ndiv r3 r1 r2\nwrite r3\nhalt"


def test_the_tour(tmp_path: Path) -> None:
    notebook = nbformat.read(Path(__file__).parents[1] / "tour.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "".join(output.get("text", "") for output in outputs) == "28\n5\n4\n3\n2\n1\n"
    page = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    for shown in ("r3: 0 -&gt; 28", "division-by-zero", "Instruction mix", "agree on all 65,280", "<img"):
        assert shown in page


@pytest.fixture(scope="module")
def kernel() -> Iterator[Any]:
    manager, client = start_new_kernel()
    try:
        execute(client, "%load_ext toyvm")
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def execute(kernel: Any, cell: str, answers: list[str] | None = None) -> str:
    """All the text that a cell shows, with its questions."""
    shown: list[str] = []

    def answer(request: Any) -> None:
        assert answers
        shown.append(request["content"]["prompt"])
        kernel.input(answers.pop(0))

    def keep(message: Any) -> None:
        content = message["content"]
        shown.extend([content.get("text", ""), content.get("data", {}).get("text/plain", "")])
        shown.append("\n".join(content.get("traceback", [])))

    kernel.execute_interactive(cell, allow_stdin=answers is not None, stdin_hook=answer, output_hook=keep, timeout=120)
    return "".join(shown)


@pytest.mark.parametrize("isa", ["hmmm", "hummus", "umach"])
def test_each_machine_has_a_magic_that_asks(kernel: Any, isa: str) -> None:
    source = toyvm.example("division", isa).source
    assert execute(kernel, f"%%{isa} --input 200 7\n{source}").startswith("28\n")
    shown = execute(kernel, f"%%{isa} --stats --trace\n{source}", ["200", "seven", "7"])
    assert (shown.count("number ("), shown.count("try again")) == (3, 1) and "28\n" in shown and "step 1 " in shown


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (f"%%hmmm --input -9,3\n{DIVIDE}", "-3\n"),
        (f'%%hmmm --input "9 0"\n{DIVIDE}', "likely cause: line 4"),
        (f"%%hmmm\n{DIVIDE}", "give it with --input"),
        (f"%%hmmm --no-run\n{DIVIDE}", "toyvm.Program"),
        (f"%%hmmm --input 9 3 --max-steps 2\n{DIVIDE}", "step-limit"),
        ("%%hmmm\n0 jumpn 0", "endless-loop"),
        ("%%hmmm\nad r1", "cell:2:1"),
        ("%%hmmm --fast\nhalt", "unrecognized arguments: --fast"),
        ('%%hmmm --input "3\nhalt', "no closing quotation"),
    ],
)
def test_what_a_cell_says(kernel: Any, cell: str, expected: str) -> None:
    shown = execute(kernel, cell)
    assert expected in shown and "Traceback" not in shown


def test_users_text_stays_text(tmp_path: Path) -> None:
    markup = "<script>&amp;"
    program = toyvm.assemble(DIVIDE.replace("r1 r2", f"r1 r2 # {markup}"), name=markup)
    (tmp_path / "hw.toml").write_text(f'isa = "hmmm"\n[[case]]\nname = "{markup}"\ninput = [4, 2]\noutput = [1]\n')
    (tmp_path / "divide.hmmm").write_text(DIVIDE)
    comparison = toyvm.compare([program, program], range(4), range(4))
    everything: list[Any] = [
        program,
        program.run(markup),
        program.debug(),
        program.check(lambda: markup),
        comparison,
        toyvm.grade(tmp_path / "hw.toml", tmp_path / "divide.hmmm"),
    ]
    for shown in everything:
        page = shown._repr_html_()
        assert "<script" not in page and markup in unescape(page)
    (plot,) = re.findall(r'base64,([^"]*)', comparison._repr_html_())
    assert f"{markup} (Hmmm)" in ElementTree.fromstring(base64.b64decode(plot)).itertext()
