"""RPCs over gRPC."""

from collections.abc import Generator
from typing import Any

import grpc
from google.protobuf.message import Message

from orgplan.channels import CHANNEL_OPTIONS, Tls, call_headers
from orgplan.grpc_errors import from_rpc_error
from orgplan.rpc import Rpc


class GrpcTransport:
    def __init__(self, target: str, api_key: str | None, tls: Tls | None) -> None:
        self._headers = tuple(call_headers(api_key).items())
        if tls is None:
            self._channel = grpc.insecure_channel(target, CHANNEL_OPTIONS)
        else:
            self._channel = grpc.secure_channel(target, tls.grpc_credentials(), CHANNEL_OPTIONS)

    def call(self, rpc: Rpc, request: Message) -> Any:
        method: Any = self._channel.unary_unary(rpc.path, None, rpc.response_type.FromString)
        try:
            return method(request.SerializeToString(), metadata=self._headers)
        except grpc.RpcError as error:
            raise from_rpc_error(error) from None

    def stream(self, rpc: Rpc, request: Message) -> Generator[Any, None, None]:
        method: Any = self._channel.unary_stream(rpc.path, None, rpc.response_type.FromString)
        responses = method(request.SerializeToString(), metadata=self._headers)
        try:
            yield from responses
        except grpc.RpcError as error:
            raise from_rpc_error(error) from None
        finally:
            responses.cancel()

    def close(self) -> None:
        self._channel.close()
