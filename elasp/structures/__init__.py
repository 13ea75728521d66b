"""Small data structures and graph algorithms that any package may use. They know no logic."""
