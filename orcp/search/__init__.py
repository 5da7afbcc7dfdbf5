"""The exact engines that share nothing with CP-SAT, one a folder."""
