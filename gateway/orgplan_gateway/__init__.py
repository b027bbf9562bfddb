"""The HTTP face, pipelines and durable jobs. Reaches the services by gRPC only."""
