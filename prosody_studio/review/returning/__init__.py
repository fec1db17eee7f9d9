"""Work that comes back: TextGrids that were finished elsewhere, and edits made in Praat."""
