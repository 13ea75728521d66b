"""Certain answers, entailment and classification."""
