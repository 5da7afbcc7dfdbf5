"""The Lagrangian bound of a large set cover, time slice by time slice, in compiled code."""
