"""The session, the selection, undo and background work: signals, no widgets."""
