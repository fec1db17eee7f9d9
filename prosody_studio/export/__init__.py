"""What goes into each kind of file, and writing it safely."""
