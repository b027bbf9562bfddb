"""The invented work of the grouping example, to be on time in nineteen runs of twenty."""

from orgplan.examples import grouping
from orgplan.v1.pipelines_pb2 import OrganizeProblem


def build() -> OrganizeProblem:
    return OrganizeProblem(work=grouping.build(), on_time_chance=0.95, simulation={"hours_variation": 0.3})
