"""OBO flat files, mapped to OWL as section 5 of the OBO 1.4 specification says.

A file is a header and then frames, such as `[Term]`, and each line of these is a clause, `tag:
value`. The section numbers in this package are those of that specification.
"""
