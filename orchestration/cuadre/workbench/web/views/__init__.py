"""One module for each kind of page. A view takes what was asked, and returns what to show or download."""
