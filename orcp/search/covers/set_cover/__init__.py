"""Covers with any costs and weights, every need 1 and no precedence. `engine.py` gives the method."""
