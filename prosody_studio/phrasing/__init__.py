"""Phrase breaks and prominences: the segmental HMM of Obin and Lanchantin, and beyond it."""
