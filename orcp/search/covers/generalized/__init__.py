"""Covers with equal costs, and any needs, weights and precedence. `engine.py` gives the method."""
