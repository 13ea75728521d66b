"""Manchester syntax: documents, and the expressions, axioms and rules that people type."""
