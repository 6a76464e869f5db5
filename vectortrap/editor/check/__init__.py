"""What is left to look at on a page: its gaps with their cures, and the trial on its plates."""
