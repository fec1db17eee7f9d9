"""One recording as speech, syntax and tracks."""
