"""Intonation from text (Véronis, Di Cristo, Courtois and Lagrue 1997)."""
