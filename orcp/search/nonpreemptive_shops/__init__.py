"""Shops with releases and no preemption, in which machines may need different orders."""
