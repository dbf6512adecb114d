"""One settlement from request to publication, its verification, and ranges of months."""
