"""Worker processes and the cache. Nothing here knows an analysis."""
