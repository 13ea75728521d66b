"""Every ```python and ```console block of the manual runs, and prints what the manual says.

The blocks of a page run in order, in one copy of the repository's root, so that a block may use
the names and the files that an earlier one made. In expected output, `...` stands for anything.
"""

from __future__ import annotations

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(text):
    """The language, first line and text of each fenced block."""
    for found in FENCE.finditer(text):
        yield found[2], text.count("\n", 0, found.start(3)), textwrap.dedent(found[3])


def is_whole(command):
    try:
        shlex.split(command, comments=True)
    except ValueError:
        return False
    return not command.endswith("\\\n")


def transcript(block):
    """Each command, with its expected output. A backslash or an open quote continues a command."""
    before, *entries = re.split(r"^\$ ", block, flags=re.MULTILINE)
    assert not before.strip(), f"A console block must begin with a command:\n{block}"
    for entry in entries:
        command, *lines = entry.splitlines(keepends=True)
        while not is_whole(command):
            command += lines.pop(0)
        yield command, "".join(lines)


def run_console(block, place):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, expected in transcript(block):
        done = subprocess.run(
            command,
            shell=True,
            env=os.environ | {"PATH": path, "COLUMNS": "100"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        story = f"{place}\n$ {command}{done.stdout}{done.stderr}"
        assert done.returncode in (0, 1, 3) or "2>&1" in command, story
        assert "Traceback (most recent call last)" not in story, story
        want, got = (re.sub(r"[ \t]+$", "", t, flags=re.M).strip() for t in (expected, done.stdout))
        same = doctest.OutputChecker().check_output(want, got, doctest.ELLIPSIS)
        assert same, f"{story}\nThe manual expects:\n{expected}"


def run_python(block, page, line, names):
    if ">>>" not in block:
        exec(compile("\n" * line + block, page.name, "exec"), names)
        return
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), line)
    report = []
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(
        test, out=report.append, clear_globs=False
    )
    assert not outcome.failed, "".join(report)
    names.update(test.globs)


@pytest.fixture
def root(tmp_path, monkeypatch):
    for folder in ("examples", "encodings", "benchmarks"):
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, root):
    names = {}
    for language, line, block in blocks(page.read_text(encoding="utf-8")):
        if language == "console":
            run_console(block, f"{page.name}, line {line + 1}")
        elif language in ("python", "pycon"):
            run_python(block, page, line, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_wrong_output_is_noticed(root):
    run_console("$ echo 'one\ntwo' \\\n  three\none\n... three\n", "here")
    with pytest.raises(AssertionError, match="The manual expects"):
        run_console("$ echo one\ntwo\n", "here")
    with pytest.raises(AssertionError, match="Expected"):
        run_python(">>> 1 + 1\n3\n", PAGES[0], 0, {})
