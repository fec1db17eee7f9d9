"""Breaks and prominences."""
