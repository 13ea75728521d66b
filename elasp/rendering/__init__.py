"""The output formats that answers share: escaping, colour, tables, trees, JSON, RDF and pandas.

Code here takes plain text, rows or triples, and does not know what was asked. Code that depends on
the question or on what reasoning found belongs in `elasp.results`.
"""
