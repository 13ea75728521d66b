"""What an engine that is not elasp gains from the file that `elasp merge` exports."""

from __future__ import annotations

import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from elasp import model as m
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.experiments.clock import cpu_seconds
from elasp.experiments.journal import Row
from elasp.experiments.measures import Files, loaded, recall
from elasp.experiments.workloads import Shape, build
from elasp.inference.answers import Demand
from elasp.inference.engine import Engine
from elasp.merging.fixpoint import DEFAULT_LIMIT, Merging, merge
from elasp.results.merging import export

Fact = tuple[str, ...]
"""The IRIs of an individual and its class, or of a subject, a property and an object."""


def measure_peer(
    *,
    files: Files,
    peer: str = "owlrl",
    shape: Shape = "direct",
    blur: float = 0.0,
    unions: int = 4,
    individuals: int | None = None,
    seed: int = 0,
    limit: int = DEFAULT_LIMIT,
    timeout: float | None = None,
) -> list[Row]:
    """Two rows for another engine on a `workload`: without the merged rules, and with them.

    `peer` is `owlrl`, or a command that takes an RDF/XML file as its last argument and prints the
    JSON of `elasp materialize`. Only members of named classes and links between individuals count.
    `wrong` is the number of its answers that are not certain. Each run has `timeout` seconds.
    """
    command = _command(peer)
    made = build(loaded(files), shape, blur, unions, individuals, seed)
    certain = _certain(made.ontology, made.demand, timeout)
    rows = []
    for is_merged in (False, True):
        merging = Merging(made.ontology, {}, {})
        if is_merged:
            merging = merge(made.ontology, limit=limit, budget=Budget(timeout))
        text, left_out = export(merging, "rdfxml")
        start = cpu_seconds()
        reply = _ask(command, text, timeout)
        seconds = cpu_seconds() - start
        found = _facts(reply, made.demand) if reply and reply["consistent"] else None
        row: Row = {
            "merged": is_merged,
            "answers": None if found is None else len(found),
            "recall": None,
            "wrong": None,
            "merged_rules": len(merging.rules),
            "rules_left_out": len(left_out) + (reply or {}).get("rules_left_out", 0),
            "finished": reply is not None,
            "seconds": seconds,
        }
        if found is not None and certain is not None:
            row["recall"] = recall(found, certain)
            row["wrong"] = len(found - certain)
        rows.append(made.counts | row)
    return rows


def _command(peer: str) -> list[str]:
    if not peer.strip():
        raise InputError("The peer is empty", cure="Give `owlrl`, or a command")
    if peer != "owlrl":
        return shlex.split(peer)
    if find_spec("owlrl") is None:
        raise InputError("owlrl is not installed", cure="Run `pip install owlrl`")
    return [sys.executable, "-m", "elasp.experiments.owl_rl"]


def _ask(command: Sequence[str], text: str, timeout: float | None) -> Row | None:
    """What the command prints about an ontology, or None if it runs out of time."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "workload.owl")
        path.write_text(text, encoding="utf-8")
        try:
            done = subprocess.run([*command, path], capture_output=True, timeout=timeout)
        except subprocess.TimeoutExpired:
            return None
        except OSError as error:
            cause = f"The peer {shlex.join(command)!r} cannot be run: {error.strerror}"
            raise InputError(cause, cure="Give `owlrl`, or a command") from None
    try:
        reply = dict(json.loads(done.stdout))
        return reply | {"consistent": reply["consistent"]}
    except (ValueError, TypeError, KeyError):
        said = done.stderr.decode(errors="replace").strip()[-300:]
        cause = f"The peer exited with {done.returncode} and gave no answer. {said}".strip()
        raise InputError(cause, cure="It has to print the JSON of `elasp materialize`") from None


def _facts(reply: Row, demand: Demand) -> set[Fact]:
    asked = {each.iri for each in demand.types | demand.properties if isinstance(each, m.Entity)}
    return {tuple(fact) for key in ("types", "links") for fact in reply[key] if fact[1] in asked}


def _certain(knowledge: m.KnowledgeBase, demand: Demand, timeout: float | None) -> set[Fact] | None:
    """The certain answers, unless they are not all known."""
    facts = Engine(knowledge, "certain", Budget(timeout)).facts(demand)
    if facts.caveats or not facts.consistent:
        return None
    found: set[Fact] = set()
    for type, members in facts.types.items():
        if isinstance(type, m.Class):
            found.update((member.iri, type.iri) for member in members)
    for link, pairs in facts.links.items():
        found.update((start.iri, link.iri, end.iri) for start, end in pairs)
    return found
