"""Speed, memory and plan quality. Each module with a `run` function is one section of docs/benchmarks.md."""
