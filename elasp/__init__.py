"""An OWL 2 reasoner with rules, hosted on the clingo answer-set solver."""
