"""What users ask for: solve, certify, bound, sweep and hunt, each judged by `verify`."""
