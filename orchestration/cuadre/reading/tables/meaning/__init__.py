"""What a table's figures and times mean, by all that its file says; and a refusal where that is in doubt."""
