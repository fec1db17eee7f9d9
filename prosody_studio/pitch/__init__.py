"""F0 tracking, MOMEL, INTSINT and resynthesis."""
