"""What a PDF says of itself: the standards that it claims, and whether it is trapped."""
