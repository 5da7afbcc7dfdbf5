"""Compiled engines for covers: `plain/` where one element covers a set, and `needs/` where sets need several."""
