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
