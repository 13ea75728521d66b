"""SPARQL 1.1 over the certain triples of a knowledge base, or over the stated ones.

The text of a query goes in, and rows of RDF terms come out, with caveats if they may be incomplete.
Variables bind only named things, so a basic graph pattern is certain exactly when each of its
triples is. The reasoner therefore only supplies triples, and the rest is ordinary SPARQL.

Read `terms` and `query` first, for the data types. The other modules follow a query's way:

1. Parsing: `parser`, which builds on `scanner`, `patterns` and `expressions`. `update` extends it.
2. Planning: `planning` finds the `topics`, or parts of the graph, that each triple pattern needs.
   `class_patterns` reads class expressions, and `anonymous` and `remarks` give warnings.
3. Triples: `graph` derives those topics, with `hierarchies` and `patching`. `stated` takes its
   place when there is to be no reasoning. Both hold their triples as `edges`.
4. Evaluation: `evaluation` runs the `algebra`, which matches triple patterns (`matching`), joins
   rows (`relations`), and calls on `aggregates`, `ordering` and `services`.
5. Expressions: `formulas` compiles them from `operators`, `functions` and `casts`. For XPath's
   arithmetic, order and regular expressions, these call `elasp.data.builtins`, as rules do.
"""
