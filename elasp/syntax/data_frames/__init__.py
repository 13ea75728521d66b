"""pandas DataFrames as assertions."""
