"""Linear relaxations, and the multipliers that turn them into lower bounds."""
