"""Memoised operations on pyeda's binary decision diagrams.

pyeda keeps nodes unique, but its operators remember no results, so they take time in the number
of paths and not of nodes. These work on its nodes directly. That is a private interface, hence
the pinned version, and this is the only module that imports pyeda.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from pyeda.boolalg.bdd import BDDNODEONE, BDDNODEZERO, _bddnode, bddvar

from elasp.budget import Budget


class Bdd(Protocol):
    """A Boolean function, as the top node of its diagram. Equal functions are the same object."""

    root: int
    """The variable that is tested first. Lesser variables are nearer to the top."""
    lo: Bdd
    hi: Bdd


FALSE: Bdd = BDDNODEZERO
TRUE: Bdd = BDDNODEONE

Word = Sequence[int]
"""The variables that spell a number in binary, the most significant first."""

_POLL_INTERVAL = 4096
_CACHE_LIMIT = 1_000_000


class TooManyNodes(Exception):
    """The operations have computed more nodes than they were allowed."""


def words(letters: str, width: int) -> list[Word]:
    """A word for each letter. Their bits are interleaved, in the order of the letters."""
    levels = [
        [bddvar((letter, letters, "elasp"), level).uniqid for letter in letters]
        for level in range(width)
    ]
    return list(zip(*levels, strict=True))


class Diagrams:
    """Operations that share their caches and an allowance of nodes.

    Each node that an operation computes, and does not find in a cache, counts as `spent`. The
    count depends on the operations alone: not on time, nor on what else is in pyeda's table.
    """

    def __init__(self, budget: Budget, node_limit: int | None = None) -> None:
        self.spent = 0
        self._budget, self._node_limit, self._next_poll = budget, node_limit, 0
        self._forget()

    def _forget(self) -> None:
        self._forgotten_at = self.spent
        self._negations = {FALSE: TRUE, TRUE: FALSE}
        self._conjunctions: dict[tuple[Bdd, Bdd], Bdd] = {}
        self._disjunctions: dict[tuple[Bdd, Bdd], Bdd] = {}
        self._products: dict[frozenset[int], dict[tuple[Bdd, Bdd], Bdd]] = defaultdict(dict)

    def tidy(self) -> None:
        """Empty the caches if they have grown large. Call it between operations."""
        if self.spent - self._forgotten_at > _CACHE_LIMIT:
            self._forget()

    def _spend(self, nodes: int = 1) -> None:
        self.spent += nodes
        if self.spent > self._next_poll:
            self._budget.check()
            self._next_poll = self.spent + _POLL_INTERVAL
            if self._node_limit is not None:
                if self.spent > self._node_limit:
                    raise TooManyNodes
                self._next_poll = min(self._next_poll, self._node_limit)

    # ---- Between sets of tuples and functions

    def encode(self, rows: Iterable[Sequence[int]], *columns: Word) -> Bdd:
        """The function that holds of exactly these rows of numbers, built from the bottom up."""
        width = len(columns[0])
        layer: dict[int, Bdd] = {}
        for row in rows:
            code = 0
            for number in row:
                code = code << width | number
            layer[code] = TRUE
        for variable, bit in reversed(_bits(columns)):
            below, prefixes = layer.get, {code & ~bit for code in layer}
            self._spend(len(prefixes))
            layer = {
                prefix: _bddnode(variable, below(prefix, FALSE), below(prefix | bit, FALSE))
                for prefix in prefixes
            }
        return layer.get(0, FALSE)

    def decode(self, f: Bdd, *columns: Word) -> list[tuple[int, ...]]:
        """The rows that f holds of, sorted. It must depend on no variable outside the columns."""
        layer = {f: [0]}
        for variable, bit in _bits(columns):
            self._budget.check()
            layer.pop(FALSE, None)
            below: dict[Bdd, list[int]] = defaultdict(list)
            for node, codes in layer.items():
                low, high = (node.lo, node.hi) if node.root == variable else (node, node)
                if low is not FALSE:
                    below[low] += codes
                if high is not FALSE:
                    below[high] += [code | bit for code in codes]
            layer = below
        codes, width = sorted(layer.get(TRUE, ())), len(columns[0])
        shifts, mask = range((len(columns) - 1) * width, -1, -width), (1 << width) - 1
        return list(zip(*([c >> shift & mask for c in codes] for shift in shifts), strict=True))

    # ---- Operations

    def negate(self, f: Bdd) -> Bdd:
        """¬f"""
        result = self._negations.get(f)
        if result is None:
            self._spend()
            result = self._negations[f] = _bddnode(f.root, self.negate(f.lo), self.negate(f.hi))
            self._negations[result] = f
        return result

    def conjoin(self, f: Bdd, g: Bdd) -> Bdd:
        """f ∧ g"""
        return self._apply(f, g, FALSE, TRUE, self._conjunctions)

    def disjoin(self, f: Bdd, g: Bdd) -> Bdd:
        """f ∨ g"""
        return self._apply(f, g, TRUE, FALSE, self._disjunctions)

    def _apply(
        self, f: Bdd, g: Bdd, absorbing: Bdd, neutral: Bdd, cache: dict[tuple[Bdd, Bdd], Bdd]
    ) -> Bdd:
        """f ∧ g or f ∨ g, by Shannon expansion. The operator is given by its two constants."""
        if f is absorbing or g is neutral or f is g:
            return f
        if g is absorbing or f is neutral:
            return g
        if f.root > g.root:
            f, g = g, f
        result = cache.get((f, g))
        if result is None:
            self._spend()
            g_low, g_high = (g.lo, g.hi) if g.root == f.root else (g, g)
            low = self._apply(f.lo, g_low, absorbing, neutral, cache)
            high = self._apply(f.hi, g_high, absorbing, neutral, cache)
            result = cache[f, g] = _bddnode(f.root, low, high)
        return result

    def exists_both(self, word: Word, f: Bdd, g: Bdd) -> Bdd:
        """∃word (f ∧ g), the relational product, without building the conjunction."""
        bound = frozenset(word)
        cache = self._products[bound]

        def product(f: Bdd, g: Bdd) -> Bdd:
            if f is FALSE or g is FALSE:
                return FALSE
            if f is TRUE or (g is not TRUE and f.root > g.root):
                f, g = g, f
            if f is TRUE:
                return TRUE
            result = cache.get((f, g))
            if result is None:
                self._spend()
                g_low, g_high = (g.lo, g.hi) if g.root == f.root else (g, g)
                low = product(f.lo, g_low)
                if f.root not in bound:
                    result = _bddnode(f.root, low, product(f.hi, g_high))
                else:
                    result = TRUE if low is TRUE else self.disjoin(low, product(f.hi, g_high))
                cache[f, g] = result
            return result

        return product(f, g)

    def forall_implies(self, word: Word, f: Bdd, g: Bdd) -> Bdd:
        """∀word (f → g)"""
        return self.negate(self.exists_both(word, f, self.negate(g)))

    def rename(self, f: Bdd, substitution: Mapping[Word, Word]) -> Bdd:
        """f with words replaced. That must keep the order of the variables that f depends on."""
        new = {a: b for old, word in substitution.items() for a, b in zip(old, word, strict=True)}
        cache = {FALSE: FALSE, TRUE: TRUE}

        def renamed(f: Bdd) -> Bdd:
            result = cache.get(f)
            if result is None:
                self._spend()
                result = cache[f] = _bddnode(new.get(f.root, f.root), renamed(f.lo), renamed(f.hi))
            return result

        return renamed(f)


def _bits(columns: Sequence[Word]) -> list[tuple[int, int]]:
    """The variables from the top down, each with its bit in the concatenation of the columns."""
    variables = [variable for word in columns for variable in word]
    return sorted((variable, 1 << place) for place, variable in enumerate(reversed(variables)))
