"""Several machines, and the makespan: depth-first branch and bound through time."""
