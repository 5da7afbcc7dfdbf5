"""The general search: layers of subsets in numpy, for covers, one machine and shops of any kind and size of number."""
