"""Exact formulations for CP-SAT, one a file."""
