"""Playing the original and its resyntheses."""
