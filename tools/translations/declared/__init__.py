"""Messages that are data, and that no extractor finds. A catalog's module gives them through `texts()`."""
