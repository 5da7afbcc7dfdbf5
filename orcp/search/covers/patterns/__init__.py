"""Any cover of a few dozen elements, by dynamic programming with a pattern database."""
