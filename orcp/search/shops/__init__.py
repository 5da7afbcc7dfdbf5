"""The compiled search from both ends, for shops in which one order serves all machines."""
