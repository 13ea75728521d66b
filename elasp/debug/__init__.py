"""Why classes are empty and entailments hold: conflicts, justifications and repairs."""
