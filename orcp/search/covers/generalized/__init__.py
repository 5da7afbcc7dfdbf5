"""Covers with equal costs, and any needs, weights and precedence. docs/engines/covers.md explains the method."""
