"""Sentences in, and parses out, in each of their forms."""
