"""What the readers of the publishers' formats share."""
