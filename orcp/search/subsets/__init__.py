"""Dynamic programming over subsets in numpy: covers, jobs and shops, with numbers of any size."""
