"""Orders tasks under sequential iteration (Banerjee, Carrillo and Paul)."""
