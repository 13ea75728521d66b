"""Rule files (.swrl), SQWRL queries, and the rules that OWL files hold.

The grammar of a single rule is in `manchester.rules`, since Manchester documents have rules too.
"""
