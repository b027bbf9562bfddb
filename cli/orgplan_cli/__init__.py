"""The orgplan command."""
