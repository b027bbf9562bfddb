"""Assigns work so that people learn what the company will need (Heimerl's thesis, chapter 4)."""
