from concurrent.futures import ThreadPoolExecutor

import grpc
import httpx
from opentelemetry.proto.collector.trace.v1 import trace_service_pb2, trace_service_pb2_grpc

from tests.support.servers import eventually, gateway_to, server


class Collector(trace_service_pb2_grpc.TraceServiceServicer):
    def __init__(self):
        self.spans = []

    def Export(self, request, context):  # noqa: N802 (gRPC's name)
        self.spans += [
            span for each in request.resource_spans for scope in each.scope_spans for span in scope.spans
        ]
        return trace_service_pb2.ExportTraceServiceResponse()


def test_one_trace_reaches_from_the_gateway_to_the_solver():
    collector, receiver = Collector(), grpc.server(ThreadPoolExecutor(2))
    trace_service_pb2_grpc.add_TraceServiceServicer_to_server(collector, receiver)
    port = receiver.add_insecure_port("127.0.0.1:0")
    receiver.start()
    exporting = {"OTEL_EXPORTER_OTLP_ENDPOINT": f"http://127.0.0.1:{port}", "OTEL_BSP_SCHEDULE_DELAY": "50"}
    with (
        server("scripted", extra_environment=exporting) as service,
        gateway_to(service, extra_environment=exporting) as gateway,
    ):
        httpx.post(f"{gateway.wait_for().url}/v1/dsm:solve", timeout=None).raise_for_status()
        eventually(lambda: len(collector.spans) >= 3)
    receiver.stop(None)
    by_parent = {span.parent_span_id: span for span in collector.spans}
    at_gateway = by_parent[b""]
    at_solver = by_parent[by_parent[at_gateway.span_id].span_id]
    assert (at_gateway.name, at_solver.name, at_solver.trace_id) == (
        "DsmService/Solve",
        "solver dsm",
        at_gateway.trace_id,
    )
