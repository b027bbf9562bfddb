"""What every service shares: budgets, validation, supervised solver processes and the gRPC server."""
