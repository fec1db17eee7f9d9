"""The Superposition of Functional Contours (Bailly and Holm 2005)."""
