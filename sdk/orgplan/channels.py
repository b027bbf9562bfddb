"""What every gRPC channel of orgplan is opened with."""

import json
import ssl
from dataclasses import dataclass
from pathlib import Path

import grpc

from orgplan.grpc_errors import LARGE_ERRORS_HEADER, MAX_METADATA_BYTES

CHANNEL_OPTIONS: list[tuple[str, int | str]] = [
    ("grpc.max_send_message_length", -1),
    ("grpc.max_receive_message_length", -1),
    ("grpc.max_metadata_size", MAX_METADATA_BYTES),
    # Without this a channel sticks to one replica.
    ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.dns_min_time_between_resolutions_ms", 2000),
    # Finds out when a machine vanishes in mid-solve.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
]


@dataclass(frozen=True)
class Tls:
    """PEM files for calling a server: whom to trust (default the system) and, for mutual TLS, who we are."""

    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None

    def grpc_credentials(self) -> grpc.ChannelCredentials:
        files = (self.ca_file, self.key_file, self.cert_file)
        return grpc.ssl_channel_credentials(*(file.read_bytes() if file else None for file in files))

    def ssl_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context(cafile=self.ca_file)
        if self.cert_file:
            context.load_cert_chain(self.cert_file, self.key_file)
        return context


def call_headers(api_key: str | None) -> dict[str, str]:
    return {LARGE_ERRORS_HEADER: "1"} | ({"authorization": f"Bearer {api_key}"} if api_key else {})
