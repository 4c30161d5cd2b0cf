"""The build backend: maturin's, with the two commands added to the wheel.

They are real executables and no Python scripts, so that they start without waiting for an interpreter. maturin can
build a module or executables, but not both.
"""

from __future__ import annotations

import base64
import gzip
import hashlib
import io
import json
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import maturin

COMMANDS = ("toyvm", "hmmm")
FOR_BUNDLES = "TOYVM_FOR_BUNDLES"
SOURCE_FOLDERS = (".cargo", "backends", "benches", "docs", "examples", "frontends", "isa", "tests", "xtask")
SOURCE_FILES = ("Cargo.lock", "Cargo.toml", "LICENSE-APACHE", "LICENSE-MIT", "README.md", "pyproject.toml")
NO_SOURCES = ("__pycache__", "node_modules", "target", "*.so", "*.pyd", ".*_cache")


def get_requires_for_build_wheel(config_settings: Mapping[str, Any] | None = None) -> list[str]:
    if shutil.which("cargo") is None:
        sys.exit("toyvm is being built from its sources, which needs Rust; install that, or install a wheel of toyvm")
    return ["ziglang"] if "--zig" in maturin.get_maturin_pep517_args(config_settings) else []


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    name = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    environment = dict(os.environ)
    # Gradescope runs Linux on x86-64. Elsewhere `toyvm bundle` cannot pack the executable itself.
    if not environment.get(FOR_BUNDLES) and (sys.platform, platform.machine()) != ("linux", "x86_64"):
        environment[FOR_BUNDLES] = str(Path(wheel_directory, "sources.tar.gz").resolve())
        Path(environment[FOR_BUNDLES]).write_bytes(pack_sources("toyvm", {}))
    add_scripts(Path(wheel_directory, name), [build_command(command, environment) for command in COMMANDS])
    Path(wheel_directory, "sources.tar.gz").unlink(missing_ok=True)
    return name


def build_sdist(sdist_directory: str, config_settings: Mapping[str, Any] | None = None) -> str:
    """maturin's own would cut the workspace down to what the module needs."""
    with tempfile.TemporaryDirectory() as folder:
        information = maturin.prepare_metadata_for_build_wheel(folder, config_settings)
        metadata = Path(folder, information, "METADATA").read_bytes()
    top = information.removesuffix(".dist-info")
    Path(sdist_directory, f"{top}.tar.gz").write_bytes(pack_sources(top, {"PKG-INFO": metadata}))
    return f"{top}.tar.gz"


def build_command(name: str, environment: Mapping[str, str]) -> Path:
    """With the C library inside it, an executable runs on any Linux, and on a Windows without Visual C++."""
    static = [] if sys.platform == "darwin" else ["-C", "target-feature=+crt-static"]
    cargo = ["cargo", "rustc", "--release", "--locked", "--message-format=json-render-diagnostics"]
    built = subprocess.run(
        [*cargo, "--package", "toyvm", "--bin", name, "--", *static],
        env=environment,
        stdout=subprocess.PIPE,
        check=True,
    )
    return next(Path(path) for line in built.stdout.splitlines() if (path := json.loads(line).get("executable")))


def add_scripts(wheel: Path, executables: list[Path]) -> None:
    with zipfile.ZipFile(wheel) as archive:
        entries = [(entry, archive.read(entry)) for entry in archive.infolist()]
    record, listed = next(entry for entry in entries if entry[0].filename.endswith(".dist-info/RECORD"))
    entries.remove((record, listed))
    data = record.filename.removesuffix(".dist-info/RECORD") + ".data"
    for executable in executables:
        entry, content = zipfile.ZipInfo(f"{data}/scripts/{executable.name}"), executable.read_bytes()
        entry.create_system, entry.external_attr = 3, 0o100755 << 16
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        listed = f"{entry.filename},sha256={digest},{len(content)}\n".encode() + listed
        entries.insert(0, (entry, content))
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, content in [*entries, (record, listed)]:
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def source_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if not any(path.match(pattern) for pattern in NO_SOURCES):
            yield from source_files(path) if path.is_dir() else [path]


def pack_sources(top: str, extras: Mapping[str, bytes]) -> bytes:
    paths = [*map(Path, SOURCE_FILES), *(path for folder in SOURCE_FOLDERS for path in source_files(Path(folder)))]
    newest, packed = max(int(path.stat().st_mtime) for path in paths), io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.PAX_FORMAT) as archive:
        for name, content in {**{path.as_posix(): path.read_bytes() for path in paths}, **extras}.items():
            entry = tarfile.TarInfo(f"{top}/{name}")
            entry.size, entry.mtime = len(content), newest
            archive.addfile(entry, io.BytesIO(content))
    return gzip.compress(packed.getvalue(), mtime=0)
