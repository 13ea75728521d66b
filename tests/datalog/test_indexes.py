"""An index that has followed changes is like one that is made anew."""

import random
from itertools import product

import pytest

from elasp.datalog import indexes
from elasp.datalog.database import Database
from elasp.datalog.indexes import Adjacency, HashIndex, SortedRows
from elasp.normalize.atoms import link

PAIRS = list(product(range(7), repeat=2))


def spelt(rows):
    return [f"{start}-{end}" for start, end in rows]


@pytest.mark.parametrize("seed", range(12))
def test_indexes_follow_their_table(seed, monkeypatch):
    monkeypatch.setattr(indexes, "MOST_PATCHES", [2, 500][seed % 2])
    chance, relation = random.Random(seed), link(0)
    database = Database(lambda _: chance.sample(PAIRS, 20))
    for _ in range(60):
        rows, step = set(chance.sample(PAIRS, chance.randrange(8))), chance.random()
        if step < 0.45:
            database.change(relation, rows - database[relation], is_added=True)
        elif step < 0.9:
            database.change(relation, rows & database[relation], is_added=False)
        elif step < 0.97:
            database[relation].update(rows)
        else:
            database.merge(*chance.sample(range(7), 2))
        if chance.random() < 0.5:
            continue
        table, place = database[relation], chance.randrange(2)
        keyed = {
            term: {row for row in table if row[place] == term}
            for term in {row[place] for row in table}
        }
        assert database.index(relation, SortedRows, spelt).items() == spelt(sorted(table))
        hashed = database.index(relation, HashIndex, (place,)).rows
        assert hashed == {(term,): rows for term, rows in keyed.items()}
        lists = database.index(relation, Adjacency, place).lists
        assert {term: sorted(ends) for term, ends in lists.items()} == {
            term: sorted(row[1 - place] for row in rows) for term, rows in keyed.items()
        }
