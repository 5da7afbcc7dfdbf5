"""Compiled bidirectional dynamic programming, for shops in which one order serves all machines."""
