"""Excerpt things across a corpus."""
