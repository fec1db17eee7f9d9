"""Prosody Studio: correct automatic prosodic annotation."""
