"""Recordings, tier roles, edits and the correction store."""
