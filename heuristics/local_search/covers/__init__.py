"""A compiled annealer for covers in which one element covers a set, and any order is allowed."""
