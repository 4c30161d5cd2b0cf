"""Finds the executables that were installed with this package."""

from __future__ import annotations

import os
import sys

from toyvm._native import __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn


def find(command: str) -> str | None:
    """The installer's record says where it is. Another one of that name may be on the path."""
    name, packages = command + (".exe" if os.name == "nt" else ""), os.path.dirname(os.path.dirname(__file__))
    try:
        with open(os.path.join(packages, f"toyvm-{__version__}.dist-info", "RECORD"), encoding="utf-8") as record:
            recorded = [line.rsplit(",", 2)[0].strip('"') for line in record]
    except OSError:
        recorded = []
    # `pip install --target` moves the commands after it has written the record.
    paths = (os.path.join(packages, path) for path in [f"bin/{name}", *recorded] if os.path.basename(path) == name)
    return next(filter(os.path.isfile, paths), None)


def hand_over(command: str) -> NoReturn:
    path = find(command)
    if path is None:
        sys.exit(f"error: the command `{command}` is missing from this installation; install toyvm's wheel again")
    if os.name != "nt":
        os.execv(path, [command, *sys.argv[1:]])
    import signal
    import subprocess

    # Windows cannot replace a process. Ctrl-C reaches both, and is the command's to deal with.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call([path, *sys.argv[1:]]))
