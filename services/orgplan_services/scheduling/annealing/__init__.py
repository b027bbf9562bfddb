"""Simulated annealing over start periods."""
