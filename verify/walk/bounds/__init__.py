"""Lower bounds on what any completion of a state costs. Each holds whatever its multipliers are."""
