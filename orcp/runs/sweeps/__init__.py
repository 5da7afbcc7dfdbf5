"""Certifying many generated instances, resumably and in parallel."""
