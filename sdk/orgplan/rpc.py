"""A gRPC method as its descriptor defines it."""

from dataclasses import dataclass
from typing import Any

from google.protobuf.descriptor import MethodDescriptor, ServiceDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass


@dataclass(frozen=True)
class Rpc:
    """The message types are `Any` because callers reach fields that every kind has by convention."""

    descriptor: MethodDescriptor

    @property
    def name(self) -> str:
        return str(self.descriptor.name)

    @property
    def verb(self) -> str:
        """The name in an HTTP route: `foldRework` for FoldRework."""
        return self.name[0].lower() + self.name[1:]

    @property
    def label(self) -> str:
        """The name in logs and metrics: `DsmService/Solve`."""
        return f"{self.descriptor.containing_service.name}/{self.name}"

    @property
    def path(self) -> str:
        return f"/{self.descriptor.containing_service.full_name}/{self.name}"

    @property
    def streams(self) -> bool:
        return bool(self.descriptor.server_streaming)

    @property
    def request_type(self) -> type[Any]:
        return GetMessageClass(self.descriptor.input_type)

    @property
    def response_type(self) -> type[Any]:
        return GetMessageClass(self.descriptor.output_type)

    def request_field_type(self, name: str) -> type[Message]:
        return GetMessageClass(self.descriptor.input_type.fields_by_name[name].message_type)


def rpcs_of(service: ServiceDescriptor) -> dict[str, Rpc]:
    return {method.name: Rpc(method) for method in service.methods}


def rpc_taking(request: Message) -> Rpc:
    """The RPC whose request this is; each has a request type of its own."""
    descriptor: Any = request.DESCRIPTOR
    for service in descriptor.file.services_by_name.values():
        for method in service.methods:
            if method.input_type is descriptor:
                return Rpc(method)
    raise TypeError(f"{descriptor.name} is not the request of any RPC")
