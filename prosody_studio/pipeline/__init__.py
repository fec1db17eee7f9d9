"""Runs analyses on recordings: ordering, cache, worker processes and plugins."""
