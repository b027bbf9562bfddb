"""Settings of the gateway and the workers."""

from pathlib import Path

from pydantic import Field, SecretStr, field_validator

from orgplan.channels import Tls
from orgplan.kinds import HOSTS
from orgplan.serving.settings import DEFAULT_SERVICE_PORTS, Port, ServerSettings


class CallerSettings(ServerSettings):
    """How to reach the services."""

    service_addresses: dict[str, str] = Field(default_factory=dict)
    service_api_key: SecretStr | None = None
    service_ca_file: Path | None = None
    service_cert_file: Path | None = None
    service_key_file: Path | None = None

    @field_validator("service_addresses")
    @classmethod
    def _check_names(cls, addresses: dict[str, str]) -> dict[str, str]:
        if unknown := addresses.keys() - set(HOSTS):
            raise ValueError(f"unknown service {min(unknown)!r}; choose from {', '.join(HOSTS)}")
        return addresses

    def address_of_service(self, host: str) -> str:
        return self.service_addresses.get(host, f"127.0.0.1:{DEFAULT_SERVICE_PORTS[host]}")

    @property
    def service_tls(self) -> Tls | None:
        tls = Tls(self.service_ca_file, self.service_cert_file, self.service_key_file)
        return None if tls == Tls() else tls


class GatewaySettings(CallerSettings):
    port: Port = 8080
    grpc_port: Port = 50_050
    allowed_hosts: list[str] = Field(default_factory=list)
