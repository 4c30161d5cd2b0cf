"""Runs the Python file on standard input, and prints the program that it passes to `main` or leaves in `RunThis`."""

import sys
import types
import warnings

warnings.simplefilter("ignore")
passed: list = []
assembler = types.SimpleNamespace(main=lambda program, *options: passed.append(program))
simulator = types.SimpleNamespace(main=lambda options: None)
names: dict = dict(__name__="__main__", sys=sys, hmmm=assembler, hmmmAssembler=assembler, hmmmSimulator=simulator)
try:
    exec(sys.stdin.buffer.read(), names)
except SystemExit:
    pass
(program,) = passed or [value for name, value in names.items() if name.lower() == "runthis"]
sys.stdout.buffer.write(program.encode())
