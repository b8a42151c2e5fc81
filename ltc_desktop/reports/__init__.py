"""Files that a user takes away: workbooks and CSV. No Qt."""
