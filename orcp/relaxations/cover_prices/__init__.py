"""The time-slice dual of a large cover, in compiled code. One element must cover a set, in any order."""
