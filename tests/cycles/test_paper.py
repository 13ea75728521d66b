"""Examples 1 to 3 of Gu, Lü, Chang and Xu (2014), with the formulas that they print."""

from itertools import product

import pytest
from cycles.terminologies import NS, concept, defined, empty, graph_of, node_of, pairs, some

from elasp.budget import Budget
from elasp.cycles.classification import classify
from elasp.cycles.graph import DescriptionGraph
from elasp.model import ObjectProperty

EXAMPLE_1 = (
    defined("C1", "P1", "P2", "P3", some("R1", "B1"), some("R2", "B2"), some("R1", "B3")),
    defined("C2", "P2", "P3", some("R2", "B2"), some("R1", "B3")),
    defined("C3", "P2", "P3", some("R2", "B2"), some("R1", "B3")),
    defined("B1", some("R2", "C3")),
    defined("B2", some("R1", "C1")),
    defined("B3", "P1", "P2"),
)
EXAMPLE_2 = (
    defined("A", "P1"),
    defined("B", "P1", "P2"),
    defined("C", "P3", some("R", "B"), some("R", "D")),
    defined("D", "P3", "P4", some("R", "C"), some("R", "A")),
)

# Figure 2, with the paper's codes: A = 00, B = 01, C = 10, D = 11.
R = ObjectProperty(NS + "R")
FIGURE_2 = DescriptionGraph(
    concepts=[concept(name) for name in "ABCD"],
    names=[(concept(name),) for name in "ABCD"],
    labels=[frozenset(label) for label in ({0}, {0, 1}, {2}, {2, 3})],
    edges=[(), (), ((R, 1), (R, 3)), ((R, 0), (R, 2))],
)


def drawn(graph, name):
    """A node's label and edges, by the last synonym of each node."""

    def called(node):
        return graph.names[node][-1].iri.removeprefix(NS)

    node = node_of(graph, name)
    edges = {f"{role.iri.removeprefix(NS)}.{called(to)}" for role, to in graph.edges[node]}
    return " ".join(sorted({*map(called, graph.labels[node]), *edges}))


def rows(formula):
    """The pairs of codes that satisfy a sum of products, where 1-0- is x₁ ∧ ¬y₁."""
    return [
        (int("".join(bits[:2]), 2), int("".join(bits[2:]), 2))
        for bits in product("01", repeat=4)
        if any(all(w in (b, "-") for w, b in zip(t, bits, strict=True)) for t in formula.split())
    ]


@pytest.fixture
def symbolic():
    pytest.importorskip("pyeda")
    from elasp.cycles.bdd_engine import SymbolicGraph
    from elasp.cycles.diagrams import Diagrams

    bdd = Diagrams(Budget())
    return bdd, SymbolicGraph(FIGURE_2, bdd)


def test_example_1_gives_the_graph_of_figure_1():
    graph = graph_of(*EXAMPLE_1)
    assert {name: drawn(graph, name) for name in ("C1", "C2", "C3", "B1", "B2", "B3")} == {
        "C1": "P1 P2 P3 R1.B1 R1.B3 R2.B2",
        "C2": "P2 P3 R1.B3 R2.B2",
        "C3": "P2 P3 R1.B3 R2.B2",
        "B1": "R2.C3",
        "B2": "R1.C1",
        "B3": "P1 P2",
    }


def test_example_1_classified():
    graph = graph_of(*EXAMPLE_1)
    found = {p for p in pairs(classify(graph, "gfp", Budget()).classification) if "P" not in p}
    assert found == {"C1<C2", "C1<C3", "C2<C3", "C3<C2", "C1<B3"}
    assert empty(classify(graph, "lfp", Budget()).classification) == {"C1", "C2", "C3", "B1", "B2"}


def test_example_2_gives_the_graph_of_figure_2():
    graph = graph_of(*EXAMPLE_2)  # A and P1 are synonyms, so they share a node.
    assert [drawn(graph, n) for n in "ABCD"] == ["P1", "P1 P2", "P3 R.B R.D", "P3 P4 R.C R.P1"]


def test_example_2_round_by_round(symbolic):
    bdd, graph = symbolic
    x, y, z = graph.x, graph.y, graph.z
    (role,) = graph.roles(graph.nodes)
    assert bdd.decode(role, x, z) == rows("11-0 10-1")
    first, second = graph.rounds(graph.nodes)
    assert bdd.decode(first.old, x, y) == rows("000- 0101 101- 1111")
    assert bdd.decode(first.reaching[0], z, y) == rows("-011 --10")
    assert bdd.decode(first.matching[0], x, y) == rows("0--- -11- --10")
    assert bdd.decode(first.new, x, y) == rows("000- 0101 1010 1111")
    assert bdd.decode(second.reaching[0], z, y) == rows("-011 -110 0010")
    assert bdd.decode(second.matching[0], x, y) == rows("0--- -111 -010")
    assert second.new is second.old is first.new


def test_example_3_round_by_round(symbolic):
    bdd, graph = symbolic
    x, y, z = graph.x, graph.y, graph.z
    cyclic = graph.cyclic_nodes()
    assert bdd.decode(cyclic, x) == [(0b10,), (0b11,)]
    (role,) = graph.roles(bdd.negate(cyclic))
    assert bdd.decode(role, x, z) == []
    (only,) = graph.rounds(bdd.negate(cyclic))
    assert bdd.decode(only.old, x, y) == rows("000- 0101")
    assert bdd.decode(only.reaching[0], z, y) == []
    assert bdd.decode(only.matching[0], x, y) == rows("----")
    assert only.new is only.old


@pytest.mark.parametrize("engine", ["auto", "bitset"])
def test_the_conclusions_of_examples_2_and_3(engine):
    gfp, lfp = (classify(FIGURE_2, s, Budget(), engine).classification for s in ("gfp", "lfp"))
    assert (pairs(gfp), empty(gfp)) == ({"B<A"}, set())
    assert (pairs(lfp), empty(lfp)) == ({"B<A"}, {"C", "D"})
