"""The makespan: energetic reasoning and bin packing against a target. Begin with `search.py`."""
