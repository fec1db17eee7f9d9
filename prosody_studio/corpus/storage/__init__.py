"""Where corrections are kept, and which recording they belong to."""
