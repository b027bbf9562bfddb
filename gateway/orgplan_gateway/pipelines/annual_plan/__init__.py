"""annual-plan: from one description of an organisation to its year at four levels."""

from orgplan_gateway.pipelines.annual_plan.levels import METHODS, run

__all__ = ["METHODS", "run"]
