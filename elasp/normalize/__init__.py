"""From axioms to the integer normal form that both clingo and the tableau read."""
