"""Whole processes, timed, and the tables that compare them."""

from __future__ import annotations

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

ELASP = (os.path.join(os.path.dirname(sys.executable), "elasp"),)


class Run(NamedTuple):
    """Wall seconds, peak resident megabytes, and the output unless the process was stopped."""

    seconds: float
    megabytes: float
    output: str | None


def run_once(command: Sequence[object], limit: float, *, read: bool = True) -> Run:
    """Run a command for at most `limit` seconds. Exit code 1 is an answer too.

    A child's peak memory starts at its parent's, so a large output is best not `read`.
    """
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as output,
        tempfile.TemporaryFile() as errors,
    ):
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=errors, start_new_session=True
        )
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        if seconds >= limit:
            return Run(seconds, megabytes, None)
        if process.returncode not in (0, 1):
            errors.seek(0)
            raise SystemExit(
                f"{command} exited with {process.returncode}:\n{errors.read().decode()}"
            )
        output.seek(0)
        return Run(seconds, megabytes, output.read() if read else "")


def run(command: Sequence[object], limit: float, repeats: int, *, read: bool = True) -> Run:
    """The run of median time. Repeating ends once a command has used 30 seconds."""
    runs = [run_once(command, limit, read=read)]
    while len(runs) < repeats and runs[-1].output is not None and sum(r.seconds for r in runs) < 30:
        runs.append(run_once(command, limit, read=read))
    return sorted(runs, key=lambda each: each.seconds)[(len(runs) - 1) // 2]


class Table:
    """A Markdown table of elasp against others, printed row by row."""

    def __init__(self, title: str, other: str = "peer") -> None:
        self.disagreements = 0
        self._ratios: dict[str, list[float]] = {}
        print(f"\n## {title}\n\n| input | {other} | s | MB | elasp s | MB | speed-up | agree |")
        print("| --- | --- | ---: | ---: | ---: | ---: | ---: | --- |", flush=True)

    def add(self, name: str, peer: str, theirs: Run, ours: Run, agree: bool | None) -> None:
        """One comparison. `agree` is None where there are no answers to compare."""
        self.disagreements += agree is False
        ratio = theirs.seconds / ours.seconds
        self._ratios.setdefault(peer, []).append(ratio)
        over = "> " if theirs.output is None else ""
        verdict = {True: "yes", False: "**no**", None: ""}[agree]
        print(
            f"| {name} | {peer} | {over}{theirs.seconds:.3g} | {theirs.megabytes:.0f} "
            f"| {ours.seconds:.3g} | {ours.megabytes:.0f} | {over}{ratio:.3g} | {verdict} |",
            flush=True,
        )

    def close(self) -> int:
        """Print the means, and return the number of disagreements."""
        for peer, ratios in self._ratios.items():
            if len(ratios) > 1:
                print(f"\nGeometric mean against {peer}: {statistics.geometric_mean(ratios):.3g}")
        return self.disagreements
