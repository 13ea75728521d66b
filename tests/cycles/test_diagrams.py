"""The memoised operations against pyeda's public operators."""

import random
from functools import reduce
from itertools import product
from operator import and_, or_

import pytest

from elasp.budget import Budget
from elasp.errors import Stopped

eda = pytest.importorskip("pyeda.boolalg.bdd")

from elasp.cycles.diagrams import Diagrams, TooManyNodes, words  # noqa: E402

WIDTH = 2
WORD = dict(zip("abc", words("abc", WIDTH), strict=True))
VARIABLES = {n: [eda.bddvar((n, "abc", "elasp"), bit) for bit in range(WIDTH)] for n in "abc"}


def minterm(row, letters):
    literals = (
        variable if number >> (WIDTH - 1 - bit) & 1 else ~variable
        for number, letter in zip(row, letters, strict=True)
        for bit, variable in enumerate(VARIABLES[letter])
    )
    return reduce(and_, literals)


def random_relation(rng, letters):
    """Some rows, and their function as pyeda builds it."""
    density = rng.choice([0, 0.1, 0.5, 0.9, 1])
    rows = [r for r in product(range(2**WIDTH), repeat=len(letters)) if rng.random() < density]
    return rows, reduce(or_, (minterm(row, letters) for row in rows), eda.BDDZERO)


@pytest.mark.parametrize("letters", ["a", "ab", "ca", "abc"])
def test_rows_are_encoded_and_decoded(letters):
    rng, bdd, columns = random.Random(1), Diagrams(Budget()), [WORD[n] for n in letters]
    for _ in range(12):
        rows, f = random_relation(rng, letters)
        assert bdd.encode(rows, *columns) is f.node
        assert bdd.decode(f.node, *columns) == rows


def test_operations_give_the_very_nodes_that_pyeda_gives():
    rng, bdd = random.Random(2), Diagrams(Budget())
    for _ in range(120):
        (_, f), (_, g) = (random_relation(rng, rng.choice(["a", "ab", "bc", "ac"])) for _ in "fg")
        assert bdd.negate(f.node) is (~f).node
        assert bdd.conjoin(f.node, g.node) is (f & g).node
        assert bdd.disjoin(f.node, g.node) is (f | g).node
        bound = rng.choice("abc")
        word, variables = WORD[bound], VARIABLES[bound]
        assert bdd.exists_both(word, f.node, g.node) is (f & g).smoothing(variables).node
        assert bdd.forall_implies(word, f.node, g.node) is (f >> g).consensus(variables).node


def test_renaming_is_composition():
    rng, bdd = random.Random(3), Diagrams(Budget())
    for _ in range(20):
        _, f = random_relation(rng, "ab")
        expected = f
        for old, new in ("bc", "ab"):
            expected = expected.compose(dict(zip(VARIABLES[old], VARIABLES[new], strict=True)))
        assert bdd.rename(f.node, {WORD["a"]: WORD["b"], WORD["b"]: WORD["c"]}) is expected.node


def compose_with_itself(bdd):
    a, b, c = words("abc", 6)
    rng = random.Random(4)
    rows = [(rng.randrange(64), rng.randrange(64)) for _ in range(100)]
    return bdd.exists_both(b, bdd.encode(rows, a, b), bdd.encode(rows, b, c))


def test_the_node_limit_is_exact_and_does_not_depend_on_earlier_work():
    first = Diagrams(Budget())
    result = compose_with_itself(first)
    assert compose_with_itself(Diagrams(Budget(), first.spent)) is result
    with pytest.raises(TooManyNodes):
        compose_with_itself(Diagrams(Budget(), first.spent - 1))


def test_operations_stop_when_time_is_up():
    budget = Budget()
    budget.interrupt()
    with pytest.raises(Stopped):
        compose_with_itself(Diagrams(budget))
