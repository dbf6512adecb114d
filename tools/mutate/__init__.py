"""Plants errors in the money models, and lists those that no scenario notices."""
