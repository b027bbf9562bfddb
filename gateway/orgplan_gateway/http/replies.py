"""Errors as HTTP replies."""

import json
import math
from typing import Any

from starlette.responses import Response

from orgplan.errors import Code, OrgplanError


def error_body(error: OrgplanError, request_id: str) -> dict[str, Any]:
    body: dict[str, Any] = {
        "code": error.code.name,
        "message": error.message,
        "violations": [{"field": each.field, "description": each.description} for each in error.violations],
        "request_id": request_id,
    }
    if error.retry_after_seconds is not None:
        body["retry_after_seconds"] = error.retry_after_seconds
    return {"error": body}


def error_reply(error: OrgplanError, request_id: str, status: int | None = None) -> Response:
    reply = Response(
        json.dumps(error_body(error, request_id)),
        status or error.code.http_status,
        media_type="application/json",
    )
    if error.code in (Code.RESOURCE_EXHAUSTED, Code.UNAVAILABLE):
        reply.headers["Retry-After"] = str(max(1, math.ceil(error.retry_after_seconds or 1)))
    if error.code == Code.UNAUTHENTICATED:
        reply.headers["WWW-Authenticate"] = "Bearer"
    return reply
