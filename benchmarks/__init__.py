"""Measurements for docs/performance.md and docs/guarantees.md. Run them from the root of a checkout."""
