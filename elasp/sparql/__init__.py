"""SPARQL over the certain triples.

When variables bind only named things, a basic graph pattern is certain exactly when each of its
triples is. So a query is parsed for what it needs (`parser`, `planning`), those triples are
derived and stored (`topics`, `graph`), and pyoxigraph's stock engine does the rest (`evaluation`).
"""
