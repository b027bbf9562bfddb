"""A genetic search for resource-constrained scheduling: rigid tasks and given staff."""

from orgplan_services.evpp.rigid.method import improve, suits

__all__ = ["improve", "suits"]
