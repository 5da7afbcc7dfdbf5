"""One machine with release dates: the subset search, with compiled steps and bounds that see the dates."""
