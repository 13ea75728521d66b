"""Rule files (.swrl), SQWRL queries, and the rules that OWL files hold."""
