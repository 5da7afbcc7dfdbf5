"""Covers with any costs and weights, every need 1 and no precedence. docs/engines/covers.md explains the method."""
