"""The script "Export trapped PDF" for Scribus, and its installation."""
