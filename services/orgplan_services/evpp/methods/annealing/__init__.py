"""Simulated annealing of two kinds, each finished by the linear program. `multistart.py` combines them."""

from orgplan_services.evpp.methods.annealing.multistart import any_plan, first_plans, improve, is_crowded

__all__ = ["any_plan", "first_plans", "improve", "is_crowded"]
