"""Cyclic EL terminologies under greatest and least fixpoint semantics.

The method is that of Gu, Lü, Chang and Xu (Journal of Software 25(1), 2014), which rests on
Baader's theorems about simulations on description graphs.
"""

from __future__ import annotations

NODE_BUDGET = 300_000
"""How many BDD nodes the engine `auto` computes before it moves to bit sets."""
