"""Regular expressions, in the dialects of XML Schema and of XPath.

Python's `re` has another syntax, can take exponential time, and cannot say how many strings match.
So `compiler` turns a pattern into a nondeterministic automaton, over the character classes of
`characters`. Two kinds of client then use it:

- The `pattern` facet. `matcher` tests one string, `conditions` has Boolean combinations of
  patterns, and `automata` counts and lists the strings that meet such a condition.
- The built-ins and SPARQL's REGEX. `search` finds matches and their groups inside a text, and
  `quick_search` hands the simple cases to `re`.
"""
