"""The HTTP API: routes and an OpenAPI document, both derived from the protos."""
