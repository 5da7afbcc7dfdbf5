"""A compiled annealer for the makespan, which moves jobs between machines until all end by a target."""
