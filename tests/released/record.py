"""Writes down what a release does with the files, commands and requests in a folder: record.py TOYVM FOLDER."""

import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

# These answers hold the examples and lessons, which may change. Their fields may not.
SHAPE_ONLY = {"catalog", "example", "lesson"}


def run(toyvm: Path, folder: Path, arguments: list[str]) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([toyvm, *arguments], cwd=folder, input="", capture_output=True, encoding="utf-8")


def results(toyvm: Path, folder: Path) -> Iterator[dict[str, Any]]:
    for line in (folder / "commands.txt").read_text(encoding="utf-8").splitlines():
        if arguments := shlex.split(line, comments=True):
            ran = run(toyvm, folder, arguments)
            result: dict[str, Any] = {"command": line, "exit": ran.returncode}
            if ran.stdout.startswith(("{", "[")):
                result["json"] = json.loads(ran.stdout)
            elif arguments[0] != "test":
                result["stdout"] = ran.stdout
            yield result


def flags(toyvm: Path, folder: Path) -> Iterator[dict[str, Any]]:
    for command in re.findall(r"^  ([a-z]+)  ", run(toyvm, folder, ["-h"]).stdout, re.MULTILINE):
        if command != "help":
            text = run(toyvm, folder, [command, "-h"]).stdout
            names = " ".join(re.findall(r"^ +((?:-\w, )?--[\w-]+)", text, re.MULTILINE))
            values = " ".join(re.findall(r"\[possible\s+values:([^]]*)]", text))
            yield {"command": command, "words": re.findall(r"[\w-]+", f"{names} {values}")}


def first_items(value: Any) -> Any:
    if isinstance(value, list):
        return [first_items(item) for item in value[:1]]
    if isinstance(value, dict):
        return {key: first_items(item) for key, item in value.items()}
    return "" if isinstance(value, str) else value


def answers(toyvm: Path, folder: Path) -> Iterator[dict[str, Any]]:
    with subprocess.Popen([toyvm, "serve", "--no-open", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address, run_id = server.stdout.readline().strip(), None
            for line in (folder / "requests.jsonl").read_text(encoding="utf-8").splitlines():
                route, body = json.loads(line)
                sent = body if isinstance(body, str) else json.dumps({**body, "id": run_id})
                request = Request(f"{address}api/{route}", sent.encode(), {"Content-Type": "application/json"})
                answer = json.load(build_opener(ProxyHandler({})).open(request))
                if route == "start":
                    run_id = answer.pop("id")
                kept = {"shape": first_items(answer)} if route in SHAPE_ONLY else {"answer": answer}
                yield {"route": route, "body": body, **kept}
        finally:
            server.kill()


def main() -> None:
    toyvm, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    for record in (results, flags, answers):
        lines = [json.dumps(it, ensure_ascii=False, separators=(",", ":")) + "\n" for it in record(toyvm, folder)]
        (folder / f"{record.__name__}.jsonl").write_bytes("".join(lines).encode())


if __name__ == "__main__":
    main()
