"""What lies at a place on the page: its edges, its objects, and what the account says of their traps."""
