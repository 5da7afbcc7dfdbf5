"""Several machines, and the makespan: a plain search through time."""
