"""The modules that homework files import."""

import importlib
import io
import os
import signal
import subprocess
import sys

import hmmm
import hmmmAssembler
import hmmmSimulator
import pytest

DOUBLE = "\n0 read r1\n1 add r1 r1 r1  # twice\n2 write r1\n3 halt\n"
PROMPT = "Enter number (q to quit): "


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def python(*arguments, typed=""):
    return subprocess.run([sys.executable, *arguments], input=typed, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    ("text", "debug", "typed"),
    [
        (DOUBLE, False, "21\n"),
        (DOUBLE, False, "many\n20000\n"),
        (DOUBLE, False, ""),
        (DOUBLE, True, "\n21\np\nc\n"),
        ("0 hlat", False, ""),
        ("0 jumpn 0", False, ""),
        ("0 mov r1 r2\n1 halt", False, ""),
    ],
)
def test_main_says_what_the_command_says(text, debug, typed, tmp_path, monkeypatch, capsys):
    (tmp_path / "p.hmmm").write_text(text)
    command = python("-m", "hmmm", "p.hmmm", *["-d"] * debug, typed=typed)
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    importlib.reload(hmmm).main(text, debug)
    assert "ASSEMBLY" in command.stdout
    assert capsys.readouterr() == (command.stdout, command.stderr)


@pytest.mark.parametrize(
    ("call", "typed", "is_debugged"),
    [("['-n']", "21\n", False), ("['-d']", "r\n21\n", True), ("", "no\n21\n", False), ("[]", "Yes\nr\n21\n", True)],
)
def test_a_homework_file_runs_unchanged(call, typed, is_debugged, tmp_path):
    (tmp_path / "hw.py").write_text(
        f'import importlib\nDouble = """{DOUBLE}"""\n'
        "import hmmmAssembler; importlib.reload(hmmmAssembler)\n"
        "import hmmmSimulator; importlib.reload(hmmmSimulator)\n"
        f"if hmmmAssembler.main(Double) is None:\n    hmmmSimulator.main({call})\n"
    )
    ran = python("hw.py", typed=typed)
    assert ran.returncode == 0 and ran.stdout.count("ASSEMBLY SUCCESSFUL") == 1 and f"{PROMPT}42\n" in ran.stdout
    assert ("Program Counter" in ran.stdout) == is_debugged
    assert (tmp_path / "out.b").read_text().splitlines()[1] == "0110 0001 0001 0001"


def test_an_earlier_image_is_not_run_in_place_of_a_program_with_errors(capsys):
    assert hmmmAssembler.main("0 setn r1 77\n1 write r1\n2 halt") is None
    assert hmmmAssembler.main("0 hlat") is True
    capsys.readouterr()
    importlib.reload(hmmmSimulator).main(["-n"])
    assert "nothing to run" in capsys.readouterr().out
    hmmmSimulator.main(["-n", "-f", "out.b"])
    assert capsys.readouterr().out == "77\n"


def test_the_prompt_goes_to_input_as_notebooks_need(monkeypatch, capsys):
    prompts = []
    monkeypatch.setattr("builtins.input", lambda prompt: prompts.append(prompt) or "4")
    hmmm.main(DOUBLE)
    assert prompts == [PROMPT] and capsys.readouterr().out.endswith("\n8\n")


def test_wrong_arguments_and_broken_streams_raise(monkeypatch):
    for call in (lambda: hmmm.main(5), lambda: hmmmAssembler.main(None), lambda: hmmmSimulator.main(5)):
        with pytest.raises(TypeError):
            call()
    for options in (["-x"], ["-f"]):
        with pytest.raises(ValueError, match="no option"):
            hmmmSimulator.main(options)
    closed = io.StringIO()
    closed.close()
    monkeypatch.setattr(sys, "stdout", closed)
    with pytest.raises(ValueError, match="closed"):
        hmmm.main(DOUBLE)


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
def test_ctrl_c_ends_the_run_and_not_the_homework_file():
    counters = "".join(
        f"{3 * n - 1} addn r{n} 1\n{3 * n} mod r{n} r{n} r9\n{3 * n + 1} jnezn r{n} 2\n" for n in range(1, 8)
    )
    # A job in the background starts with Ctrl-C ignored.
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    script += f'import hmmm; hmmm.main("""0 setn r9 127\n1 write r9\n{counters}23 halt"""); print("after")'
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        assert "127\n" in iter(process.stdout.readline, "")
        process.send_signal(signal.SIGINT)
        try:
            rest, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    assert rest.endswith("Interrupted by user, halting program execution...\n\nafter\n")
