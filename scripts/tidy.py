"""Runs clang-tidy on each translation unit of a build that has changed since it last passed.

    python3 scripts/tidy.py BUILD_DIRECTORY JOBS
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "midside-tidy"
FRAGILE_CHECK = "bugprone-narrowing-conversions"


def flags_of(command: str) -> list[str]:
    """Include paths and definitions: clang can use neither GCC's warnings nor its precompiled header."""
    words = shlex.split(command)
    kept = [word for before, word in zip([""] + words, words)
            if word.startswith(("-I", "-D", "-std", "-isystem")) or before == "-isystem"]
    return kept + ["-w"]


def content_of(file: Path, folders: list[Path], seen: set[Path]) -> str:
    """The text of a file and of all the project's files that it includes."""
    seen.add(file)
    text = file.read_text()
    for name in re.findall(r'#include ["<]([^">]+)[">]', text):
        for candidate in (folder / name for folder in [file.parent] + folders):
            if candidate.is_file() and candidate not in seen:
                text += content_of(candidate, folders, seen)
    return text


def run_tidy(file: str, flags: list[str], options: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", *options,
         f"--header-filter=^{re.escape(str(ROOT))}/(include|source|tests|doc)/", file, "--", *flags],
        capture_output=True, text=True, check=False)


def passes(entry: dict[str, str], settings: str) -> bool:
    flags = flags_of(entry["command"])
    folders = [Path(flag[2:]) for flag in flags if flag.startswith("-I")]
    inputs = settings + " ".join(flags) + content_of(Path(entry["file"]), folders, set())
    stamp = CACHE / hashlib.sha256(inputs.replace(str(ROOT), "").encode()).hexdigest()
    if not stamp.exists():
        result = run_tidy(entry["file"], flags, [])
        # clang-tidy 14 may crash in this check, on a bit field of a template in a library's header.
        if "getBitWidthValue" in result.stderr:
            print(f"clang-tidy crashed in {FRAGILE_CHECK}, so {Path(entry['file']).name} is checked without it")
            result = run_tidy(entry["file"], flags, [f"--checks=-{FRAGILE_CHECK}"])
        if result.returncode != 0:
            print(result.stdout or result.stderr, flush=True)
            return False
        stamp.touch()
    return True


def main() -> int:
    entries = json.loads((Path(sys.argv[1]) / "compile_commands.json").read_text())
    entries = [entry for entry in entries if "cmake_pch" not in entry["file"]]
    CACHE.mkdir(parents=True, exist_ok=True)
    versions = subprocess.check_output(["clang-tidy", "--version"], text=True).split("\n")[0]
    settings = versions + (ROOT / ".clang-tidy").read_text()
    with ThreadPoolExecutor(int(sys.argv[2])) as pool:
        results = list(pool.map(lambda entry: passes(entry, settings), entries))
    print(f"clang-tidy: {sum(results)} of {len(results)} translation units are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
