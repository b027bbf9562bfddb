"""Chooses who works on which project this period, and learns from the outcome (Bishop)."""
