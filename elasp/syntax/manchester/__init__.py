"""Manchester syntax: documents, and the expressions, axioms and rules that people type.

`scanner` and `tokens` cut a text into tokens. The parser is recursive descent, and each module
extends the class of the one before: `expressions`, `rules`, `axioms`, and `reader` for whole
documents. What a name stands for decides how it parses, so each parser has a `Vocabulary`.
"""
