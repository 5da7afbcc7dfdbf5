"""What the exact solver uses to find good solutions. None of it is on trial, and none has a guarantee."""
