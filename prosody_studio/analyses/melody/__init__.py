"""MOMEL targets, INTSINT tones and repairs of F0."""
