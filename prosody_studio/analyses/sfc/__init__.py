"""The SFC decomposition."""
