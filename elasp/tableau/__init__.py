"""The decision procedure for SROIQ(D)."""
