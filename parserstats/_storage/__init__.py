"""Compact, memory-mapped stores of strings and counts."""
