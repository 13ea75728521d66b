"""Classification: the hierarchies of classes and of properties.

Read the modules in this order:

    taxonomy        turns both hierarchies into subsumptions between class expressions
    classification  finds those by saturation, and by the tableau where that leaves them open
    stated          the hierarchy that the axioms spell out, for a run that is cut short
    unsatisfiable   only the classes that are empty, for debugging
"""
