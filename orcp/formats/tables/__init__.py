"""Instances in tables: CSV, TSV and workbooks."""
