"""One module for each analysis. `catalogue` lists them."""
