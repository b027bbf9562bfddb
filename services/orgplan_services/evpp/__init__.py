"""The Engineering Vice-President's Problem: portfolio, dates and headcount, chosen together."""
