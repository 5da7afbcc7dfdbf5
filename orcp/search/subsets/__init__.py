"""Dynamic programming over subsets in numpy: covers, one machine and shops, with numbers of any size."""
