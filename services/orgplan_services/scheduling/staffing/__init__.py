"""Who does the work of a given schedule."""
