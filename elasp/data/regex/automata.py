"""Counting and listing the strings that meet a Boolean combination of patterns.

>>> two_bits = automaton(PatternTest("[01]{2}"))
>>> two_bits.count(0, None, limit=100), list(two_bits.strings(0, None))
(4, ['00', '01', '10', '11'])
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, pairwise

from elasp.data.errors import Unsupported, quoted
from elasp.data.regex.characters import ALPHABET
from elasp.data.regex.conditions import Condition, PatternTest, assuming, tests_in
from elasp.data.regex.matcher import Matcher, matcher

MOST_STATES = 20_000
MOST_STEPS = 2_000_000
LONGEST_SAMPLE = 100_000


class Automaton:
    """The deterministic automaton of a condition: the product of the automata of its patterns.

    State 0 is the start. A letter is a set of characters that no pattern tells apart. The `watched`
    tests do not affect which strings are accepted, and only show up in `outcomes`.

    The methods take a range of lengths, from `shortest` up to but excluding `stop`, which is None
    if there is no bound. All raise `Unsupported` if the work would exceed the limits above.
    """

    def __init__(self, condition: Condition, watched: tuple[PatternTest, ...] = ()) -> None:
        self._tests = sorted({*tests_in(condition), *watched})
        machines = [matcher(test.pattern) for test in self._tests]
        self._letters = self._split_alphabet(machines)
        examples = [chr(letter[0].start) for letter in self._letters]
        states = [tuple(machine.start for machine in machines)]
        numbers, steps = {states[0]: 0}, 0
        self._edges: list[dict[int, int]] = []
        self._accepting: set[int] = set()
        self.outcomes: set[tuple[bool, ...]] = set()
        """The results, in the order of the sorted tests, that accepted strings can give them."""
        for source, state in enumerate(states):  # The list grows as new states are found.
            pairs = list(zip(machines, state, strict=True))
            outcome = tuple(machine.accepts(threads) for machine, threads in pairs)
            if assuming(condition, dict(zip(self._tests, outcome, strict=True))):
                self._accepting.add(source)
                self.outcomes.add(outcome)
            self._edges.append({})
            for letter, example in enumerate(examples):
                target = tuple(machine.step(threads, example) for machine, threads in pairs)
                self._edges[source][letter] = numbers.setdefault(target, len(states))
                if len(numbers) > len(states):
                    states.append(target)
            steps += len(examples) * (len(state) + sum(map(len, state)))
            self._check_cost(len(states) <= MOST_STATES and steps <= MOST_STEPS)
        self._prune()

    def _check_cost(self, within_budget: bool) -> None:
        if not within_budget:
            patterns = " with ".join(quoted(test.pattern) for test in self._tests[:3])
            raise Unsupported(f"Strings of {patterns or 'such lengths'} are too costly to decide.")

    def _split_alphabet(self, machines: list[Matcher]) -> list[list[range]]:
        """The alphabet, split into sets of code points that no pattern tells apart."""
        classes = {ALPHABET, *(op for machine in machines for op in machine.readers.values())}
        boundaries = sorted(set().union(*(characters.boundaries() for characters in classes)))
        self._check_cost(len(classes) * len(boundaries) <= MOST_STEPS)
        letters: dict[tuple[bool, ...], list[range]] = {}
        for start, stop in pairwise(boundaries):
            if ALPHABET.has(character := chr(start)):
                signature = tuple(characters.has(character) for characters in classes)
                letters.setdefault(signature, []).append(range(start, stop))
        return list(letters.values())

    def _prune(self) -> None:
        """Drop the edges into states that cannot reach an accepting one, and prepare for counting.

        `_weights[s][t]` is the number of characters that lead from s to t, and `_infinite` says
        whether infinitely many strings are accepted.
        """
        self._sources: list[set[int]] = [set() for _ in self._edges]
        for source, edges in enumerate(self._edges):
            for target in edges.values():
                self._sources[target].add(source)
        live, stack = set(self._accepting), list(self._accepting)
        while stack:
            fresh = self._sources[stack.pop()] - live
            live |= fresh
            stack += fresh
        sizes = [sum(map(len, letter)) for letter in self._letters]
        self._edges = [{k: to for k, to in edges.items() if to in live} for edges in self._edges]
        self._weights: list[Counter[int]] = [Counter() for _ in self._edges]
        for weights, edges in zip(self._weights, self._edges, strict=True):
            for letter, target in edges.items():
                weights[target] += sizes[letter]
        # Peeling off the states without successors leaves exactly those that reach a cycle.
        successors = [len(weights) for weights in self._weights]
        stack = [state for state in live if not successors[state]]
        while stack:
            for source in self._sources[stack.pop()]:
                successors[source] -= 1
                if not successors[source]:
                    stack.append(source)
        self._infinite = any(successors)

    def count(self, shortest: int, stop: int | None, limit: int) -> int:
        """How many strings of these lengths are accepted, or `limit` if that is smaller.

        For each length in turn, it counts the paths from the start to each state. These counts are
        capped at the limit, so they become periodic, and then the remaining lengths are summed at
        once.
        """
        if stop is None and self._infinite:
            return limit
        paths, total, steps = {0: 1}, 0, 0
        seen: dict[frozenset[tuple[int, int]], int] = {}
        accepted: list[int] = []
        while paths and total < limit and (length := len(accepted)) != stop:
            earlier = seen.setdefault(frozenset(paths.items()), length)
            if earlier < length and stop is not None:
                cycle = accepted[earlier:]
                for index, sign in ((stop, 1), (max(shortest, length), -1)):
                    rounds, rest = divmod(index - length, len(cycle))
                    total += sign * (rounds * sum(cycle) + sum(cycle[:rest]))
                break
            accepted.append(sum(n for state, n in paths.items() if state in self._accepting))
            total += accepted[-1] if length >= shortest else 0
            longer: dict[int, int] = {}
            for source, number in paths.items():
                steps += 5 + len(self._weights[source])
                for target, weight in self._weights[source].items():
                    longer[target] = min(limit, longer.get(target, 0) + number * weight)
            paths = longer
            self._check_cost(steps <= MOST_STEPS)
        return min(total, limit)

    def strings(self, shortest: int, stop: int | None) -> Iterator[str]:
        """The accepted strings of these lengths, the shorter ones first."""
        finishing, steps = [self._accepting], 0
        for length in count():
            if length == stop or not finishing[-1]:
                return
            if length >= shortest and 0 in finishing[-1]:
                yield from self._strings_of_length(finishing)
            finishing.append(set().union(*(self._sources[state] for state in finishing[-1])))
            steps += len(finishing[-1])
            if length >= LONGEST_SAMPLE or steps > MOST_STEPS:
                self._check_cost(not self.count(max(shortest, length + 1), stop, 1))
                return

    def _strings_of_length(self, finishing: list[set[int]]) -> Iterator[str]:
        """The accepted strings of length `len(finishing) - 1`, by depth-first search.

        `finishing[n]` has the states that reach an accepting one in exactly n steps.
        """

        def moves(state: int, allowed: set[int]) -> Iterator[tuple[str, int]]:
            for letter, target in self._edges[state].items():
                if target in allowed:
                    yield from ((chr(c), target) for run in self._letters[letter] for c in run)

        stack: list[Iterator[tuple[str, int]]] = [iter([("", 0)])]
        written: list[str] = []
        while stack:
            if (move := next(stack[-1], None)) is None:
                stack.pop()
                continue
            written[len(stack) - 1 :] = [move[0]]
            if len(stack) == len(finishing):
                yield "".join(written)
            else:
                stack.append(moves(move[1], finishing[-1 - len(stack)]))


automaton = lru_cache(maxsize=256)(Automaton)
