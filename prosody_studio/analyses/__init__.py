"""A folder or a module for each analysis, and running them. `registry` lists them."""
