"""Where each RPC lives in the HTTP API. The gateway, its OpenAPI document and the client all read this."""

import re
from dataclasses import dataclass
from functools import cache

from orgplan.kinds import KINDS
from orgplan.pipelines import PIPELINES
from orgplan.rpc import Rpc


@dataclass(frozen=True)
class Route:
    """`{name}` in the path is a field of the request. The other fields are the JSON body of a POST, and
    otherwise query parameters. The reply is the response or its `reply_field`. A stream is sent as
    server-sent events.
    """

    rpc: Rpc
    method: str
    path: str
    reply_field: str = ""

    @property
    def path_fields(self) -> list[str]:
        return re.findall(r"{(\w+)}", self.path)

    @property
    def has_body(self) -> bool:
        return self.method == "POST"


@cache
def _routes() -> dict[str, Route]:
    routes = [
        *(
            Route(rpc, "POST", f"/v1/{kind.name}:{rpc.verb}")
            for kind in KINDS.values()
            for rpc in kind.rpcs.values()
        ),
        *(
            Route(pipeline.rpc, "POST", f"/v1/pipelines/{pipeline.name}:run")
            for pipeline in PIPELINES.values()
        ),
    ]
    return {route.rpc.path: route for route in routes}


def route_of(rpc: Rpc) -> Route:
    return _routes()[rpc.path]
