"""The web console: one page and its modules, which use the same HTTP API as any other caller."""

from orgplan_gateway.console.routes import console_routes

__all__ = ["console_routes"]
