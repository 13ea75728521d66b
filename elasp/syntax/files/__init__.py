"""From a path or an address to text, and which syntax that text is in."""
