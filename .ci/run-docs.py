"""Follows Markdown pages as a reader would. Each page gets a scratch folder that holds the examples and the judges.

A fenced block is treated by what stands after its opening fence:

    sh              It is run, and must succeed.
    text output     Each of its lines must be in what the last `sh` block printed.
    json file=NAME  It is saved under that name, whatever its language.

Commands that need a board, a download or minutes are fenced as `console`, and are not run.
"""
from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^ *```([^\n]*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
EXAMPLES = Path("host-sim/examples")
JUDGES = Path("tests/Judges")


class Stumble(Exception):
    """A page says something that does not work."""


def run(commands: str, folder: Path) -> str:
    script = commands.replace("dotnet run --project host-sim --", "harvestnode")
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder, capture_output=True, text=True, timeout=600)
    if done.returncode:
        raise Stumble(f"exit code {done.returncode} from\n{commands}{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def require_printed(shown: str, printed: str) -> None:
    for line in shown.splitlines():
        if line not in printed:
            raise Stumble(f"it shows\n{line}\nbut the command printed\n{printed}")


def follow(page: Path, folder: Path) -> None:
    shutil.copytree(EXAMPLES, folder / EXAMPLES)
    (folder / JUDGES).parent.mkdir()
    (folder / JUDGES).symlink_to(JUDGES.resolve())
    printed = ""
    for label, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if label == "sh":
            printed = run(text, folder)
        elif label == "text output":
            require_printed(text, printed)
        elif " file=" in label:
            (folder / label.partition(" file=")[2]).write_text(text, encoding="utf-8")


def works(page: Path) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        try:
            follow(page, Path(folder))
        except Stumble as stumble:
            print(f"{page}: {stumble}")
            return False
    print(f"{page}: works")
    return True


if __name__ == "__main__":
    sys.exit(0 if all([works(Path(page)) for page in sys.argv[1:]]) else 1)
