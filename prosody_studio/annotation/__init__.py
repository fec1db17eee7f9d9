"""Tiers, intervals, points and tracks: plain typed values, no I/O."""
