"""The Explore view: a query, and its hits as a table, as contours and as clusters."""
