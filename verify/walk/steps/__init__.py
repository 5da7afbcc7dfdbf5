"""For each problem: how its solutions grow, one item at a time."""
