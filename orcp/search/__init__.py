"""The second exact engine: a search over subsets that shares nothing with CP-SAT."""
