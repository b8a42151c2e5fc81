"""Charts: what one shows (`figure`), how it is drawn (`canvas`) and its controls (`view`)."""
