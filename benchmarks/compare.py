"""Runs elasp and the peers that it is given as whole processes, and compares time and answers.

Each option adds a table. The exit code is 1 if any two answers disagree.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from measuring import ELASP, Run, Table, run, run_once

HERE = Path(__file__).resolve().parent
TINY = (HERE.parent / "examples/merging/parents.omn", HERE.parent / "examples/merging/parents.swrl")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument_group("peers").add_argument
    add("--peer", help="takes JOB REASONER FILE..., and prints the JSON that elasp would")
    add("--konclude", help="Konclude's executable")
    add("--python", help="a Python that has the rule engines")
    add("--engines", nargs="*", default=["reasonable"], choices=("reasonable", "owlrl"))
    add = parser.add_argument_group("jobs").add_argument
    add("--debug", nargs="+", default=[], metavar="FILE", help="all MIPS of each file")
    add("--classify", nargs="+", default=[], metavar="FILE")
    add("--data", nargs=2, metavar=("SCHEMA", "DATA"), help="the files for the next four")
    add("--materialize", action="store_true")
    add("--query", nargs="+", metavar="FILE", help="the first is timed whole, the rest after it")
    add("--copy-data", nargs="*", metavar="FILE", help="ten copies: alone, and with each file")
    add("--proof", action="store_true", help="the cost of the tableau's check")
    add("--copy-schema", metavar="FILE", help="classify ten copies")
    add("--start-up", action="store_true")
    add = parser.add_argument_group("patience").add_argument
    add("--repeats", type=int, default=3)
    add("--limit", type=float, default=600, help="seconds for one process")
    add("--lead", type=float, default=20, help="stop a debugging peer at this many times our time")
    arguments = parser.parse_args()
    needs_data = arguments.materialize or arguments.query or arguments.proof
    if (needs_data or arguments.copy_data is not None) and not arguments.data:
        parser.error("this job needs --data")
    return arguments


class Bench:
    """The jobs. This process stays small, since a child's peak memory starts at its parent's."""

    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = arguments, scratch

    def run(self, *command: object, limit: float | None = None, read: bool = True) -> Run:
        return run(command, limit or self.options.limit, self.options.repeats, read=read)

    def elasp(self, *arguments: object, read: bool = True) -> Run:
        ours = self.run(*ELASP, *arguments, "--format", "json", read=read)
        if ours.output is None:
            raise SystemExit(f"elasp {arguments} did not end within the limit")
        return ours

    def agree(
        self, reader: str, ours: Run, theirs: Run | Path, their_reader: str = ""
    ) -> bool | None:
        """Whether two answers are equal."""
        if isinstance(theirs, Run):
            if theirs.output is None:
                return None
            (self.scratch / "theirs").write_text(theirs.output, encoding="utf-8")
            theirs = self.scratch / "theirs"
        (self.scratch / "ours").write_text(ours.output or "", encoding="utf-8")
        sides = (reader, self.scratch / "ours", their_reader or reader, theirs)
        return run_once([sys.executable, HERE / "answers.py", *sides], 600).output == "True\n"

    def converted(self, file: str, suffix: str) -> Path:
        target = self.scratch / f"{Path(file).stem}.{suffix}"
        script = "import sys, elasp; elasp.load(sys.argv[1]).write(sys.argv[2])"
        run_once([sys.executable, "-c", script, file, target], 600)
        return target

    def debug(self) -> int:
        table = Table("All MIPS")
        for file in self.options.debug:
            ours = self.elasp("debug", file)
            limit = self.options.lead * ours.seconds
            theirs = self.run(self.options.peer, "debug", "hermit", file, limit=limit)
            table.add(
                Path(file).stem, "HermiT", theirs, ours, self.agree("conflicts", ours, theirs)
            )
        return table.close()

    def classify(self) -> int:
        table = Table("Classification")
        for file in self.options.classify:
            ours, name = self.elasp("classify", file), Path(file).stem
            if self.options.peer:
                theirs = self.run(self.options.peer, "classify", "hermit", file)
                table.add(name, "HermiT", theirs, ours, self.agree("hierarchy", ours, theirs))
            if self.options.konclude:
                source, result = self.converted(file, "ofn"), self.scratch / "konclude.owx"
                theirs = self.run(
                    self.options.konclude, "classification", "-w", 2, "-i", source, "-o", result
                )
                agree = self.agree("hierarchy", ours, result, "owl_xml_hierarchy")
                table.add(name, "Konclude", theirs, ours, agree)
        return table.close()

    def materialize(self) -> int:
        table = Table("All facts")
        schema, data = self.options.data
        ours, name = self.elasp("materialize", schema, data), Path(data).stem
        if self.options.peer:
            # The OWL API sees the schema's declarations from a data file only through an import.
            importing = self.scratch / "importing.ttl"
            header = "\n<urn:data> a <{0}Ontology> ; <{0}imports> <urn:schema> .\n"
            text = Path(data).read_text(encoding="utf-8") + header.format(
                "http://www.w3.org/2002/07/owl#"
            )
            importing.write_text(text, encoding="utf-8")
            theirs = self.run(self.options.peer, "materialize", "openllet", schema, importing)
            table.add(name, "Openllet", theirs, ours, self.agree("facts", ours, theirs))
        for engine in self.options.engines if self.options.python else ():
            files = (self.converted(schema, "ttl"), data)
            theirs = self.run(self.options.python, HERE / "rule_engine.py", engine, *files)
            # OWL 2 RL is incomplete here, so its facts need only be among ours.
            table.add(name, engine, theirs, ours, self.agree("facts", ours, theirs, "some_facts"))
        return table.close()

    def query(self) -> int:
        table = Table("A query")
        (schema, data), query = self.options.data, Path(self.options.query[0])
        ours = self.elasp("query", schema, data, "--query", query)
        script = "import sys, rdflib; rdflib.Graph().parse(sys.argv[1])"
        table.add(
            query.name,
            "rdflib, parsing only",
            self.run(sys.executable, "-c", script, data),
            ours,
            None,
        )
        if self.options.konclude:
            request, result = self.scratch / "request.sparql", self.scratch / "result.xml"
            loads = "".join(f"LOAD <file:{Path(file).resolve()}>\n" for file in (schema, data))
            request.write_text(loads + query.read_text(encoding="utf-8"), encoding="utf-8")
            theirs = self.run(
                self.options.konclude, "sparqlfile", "-w", 2, "-s", request, "-o", result
            )
            table.add(
                query.name, "Konclude", theirs, ours, self.agree("rows", ours, result, "xml_rows")
            )
        return table.close()

    def start_up(self) -> int:
        table = Table("Start-up")
        commands = {
            "--help": ("--help",),
            "a tiny query": ("query", *TINY, "--instances", "Thing"),
            "a tiny SPARQL query": ("query", *TINY, "--query", "SELECT * { ?x a ?class }"),
        }
        baseline = run([sys.executable, "-c", "import clingo"], 60, 21)
        for name, arguments in commands.items():
            table.add(name, "import clingo", baseline, run([*ELASP, *arguments], 60, 21), None)
        return table.close()

    def growth(self) -> int:
        print("\n## Ten copies\n\n| job | one: s | MB | ten: s | MB | time | memory |")
        print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
        jobs: list[tuple[str, tuple[object, ...], list[Path]]] = []
        if self.options.copy_data is not None:
            schema, data = self.options.data
            files = self.copies("individuals", data, "ttl")
            for extra in [(), *((file,) for file in self.options.copy_data)]:
                name = " with ".join(Path(file).stem for file in (data, *extra))
                jobs.append((f"materialize {name}", ("materialize", schema, *extra), files))
        if file := self.options.copy_schema:
            jobs.append(
                (f"classify {Path(file).stem}", ("classify",), self.copies("all", file, "rdf"))
            )
        for name, command, files in jobs:
            one, ten = (self.elasp(*command, file, read=False) for file in files)
            cells = [f"{run.seconds:.3g} | {run.megabytes:.0f}" for run in (one, ten)]
            cells += [f"{ten.seconds / one.seconds:.1f}", f"{ten.megabytes / one.megabytes:.1f}"]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)
        return 0

    def copies(self, scope: str, file: str, suffix: str) -> list[Path]:
        paths = [self.scratch / f"{scope}-{count}.{suffix}" for count in (1, 10)]
        for count, path in zip((1, 10), paths, strict=True):
            run_once([sys.executable, HERE / "copies.py", count, scope, file, path], 3600)
        return paths


def main() -> int:
    options = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        jobs = [
            (options.start_up, bench.start_up),
            (options.debug and options.peer, bench.debug),
            (options.classify, bench.classify),
            (options.query, bench.query),
            (options.copy_data is not None or options.copy_schema, bench.growth),
            (options.materialize, bench.materialize),
        ]
        disagreements = sum(job() for is_wanted, job in jobs if is_wanted)
    import within

    if options.query:
        within.later_queries(options.data, options.query)
    if options.proof:
        within.cost_of_proof(options.data, max(options.repeats, 5))
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
