"""Phone alphabets, syllables and syntax."""
