"""Durable jobs. Our tables are the record of each job; DBOS, in the same database, sees that it gets run.

The gateway enters at `endpoints` and a worker at `worker`.
"""
