"""Fourth step: a grid becomes rows of one of the declared tables."""
