"""The five optimisation services and the runtime that they share."""
