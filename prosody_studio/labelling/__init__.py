"""Learning any closed set of labels, prominence among them, from the sound and the words."""
