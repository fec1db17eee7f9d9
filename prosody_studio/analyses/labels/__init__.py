"""A lab's own labels: reading them as examples, learning them, and proposing more."""
