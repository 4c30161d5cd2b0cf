"""The commands that the wheel installs."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
import zipfile

import pytest

TOYVM = shutil.which("toyvm", path=sysconfig.get_path("scripts"))
DIVIDE = ["run", "--example", "division", "--isa", "hmmm", "--input"]


@pytest.mark.parametrize("command", [[TOYVM], [sys.executable, "-m", "toyvm"]])
def test_output_and_exit_code_are_the_runs(command):
    ran = subprocess.run([*command, *DIVIDE, "200 7"], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, "28\n")
    assert subprocess.run([*command, *DIVIDE, "200"], capture_output=True).returncode == 4


def test_hmmm_is_installed_too():
    command = shutil.which("hmmm", path=sysconfig.get_path("scripts"))
    assert subprocess.run([command, "--version"], capture_output=True, text=True).stdout.startswith("hmmm ")


def test_the_workbench_is_there():
    with subprocess.Popen([TOYVM, "serve", "--port", "0", "--no-open"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(word for word in server.stdout.readline().split() if word.startswith("http://127.0.0.1:"))
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as page:
                assert b"<title>" in page.read()
        finally:
            server.kill()


def test_a_bundle_holds_a_toyvm_that_gradescope_can_use(tmp_path):
    (tmp_path / "a.toml").write_text('isa = "hmmm"\n[[case]]\ninput = [4]\noutput = [4]\npoints = 3\n')
    subprocess.run([sys.executable, "-m", "toyvm", "bundle", "a.toml"], cwd=tmp_path, check=True)
    with zipfile.ZipFile(tmp_path / "autograder.zip") as bundle:
        bundle.extractall(tmp_path / "source")
        assert {"toyvm", "toyvm.tar.gz"} & set(bundle.namelist())
    if sys.platform == "linux" and os.uname().machine == "x86_64":
        (tmp_path / "submission").mkdir()
        (tmp_path / "submission/hw.hmmm").write_text("read r1\nwrite r1\nhalt\n")
        shutil.copy(tmp_path / "source/run_autograder", tmp_path)
        for script in ("source/setup.sh", "run_autograder"):
            subprocess.run(["bash", script], cwd=tmp_path, check=True)
        assert json.loads((tmp_path / "results/results.json").read_text())["score"] == 3
