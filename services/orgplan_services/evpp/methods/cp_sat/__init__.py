"""CP-SAT for portfolios whose tasks are all, or nearly all, rigid."""

from orgplan_services.evpp.methods.cp_sat.method import MAX_TASKS, improve, suits, tighten, warm_up

__all__ = ["MAX_TASKS", "improve", "suits", "tighten", "warm_up"]
