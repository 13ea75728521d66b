"""What the readers and writers of all syntaxes share."""
