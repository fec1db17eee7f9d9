"""The rows of the timeline. Each paints itself and answers the mouse and keys."""
