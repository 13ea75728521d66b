"""Why classes are unsatisfiable and entailments hold: conflicts, justifications and repairs.

Start at `diagnosis` for `elasp debug`, and at `explanation` for `elasp explain`. They use:

  satisfiability     which classes and properties are unsatisfiable, mostly by `closure`
  methods            the choice, for each module, between the next two
  ordered_tableau    the conflicts of acyclic terminologies, by a tableau with labels
  conflicts          the conflicts of any ontology, by `saturation` and then by `blackbox`
  justifications     the minimal sets of axioms that entail a conclusion
  repairs            the smallest sets of axioms whose removal breaks every conflict
  why_not            the rules that come nearest to a fact that does not follow

A *conflict* is a minimal set of axioms that makes a class unsatisfiable. An axiom is often given by
its position in a list, which is also called the *source* of the clauses that it yields.
"""
