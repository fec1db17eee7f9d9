"""The timeline: its lanes, and the mouse and keys on them."""
