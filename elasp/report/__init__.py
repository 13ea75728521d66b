"""Answers set out for people and for other programs."""
