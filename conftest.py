"""The names that the examples in docstrings may use without defining them."""

from __future__ import annotations

from pathlib import Path

import pytest

import elasp

ROOT = Path(__file__).resolve().parent


@pytest.fixture(autouse=True)
def _examples_in_docstrings(request: pytest.FixtureRequest) -> None:
    """An example runs at the root of the checkout, with `elasp`, and the tutorial's `zoo`."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(ROOT)
        zoo = elasp.load("examples/tutorial/zoo.omn", "examples/tutorial/care.swrl")
        request.getfixturevalue("doctest_namespace").update(elasp=elasp, zoo=zoo)
