"""Seeded random families, tight examples and the hardness reductions."""
