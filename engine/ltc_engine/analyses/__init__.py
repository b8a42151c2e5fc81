"""One module for each analysis, and the parts that they share. `catalogue` lists the analyses."""
