"""A typed, blocking client for the gateway over HTTP or gRPC, or for one service over gRPC."""

from orgplan.channels import Tls
from orgplan.client.client import Client, KindClient, PipelineClient

__all__ = ["Client", "KindClient", "PipelineClient", "Tls"]
