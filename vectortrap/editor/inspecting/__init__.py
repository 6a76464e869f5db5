"""What lies at a place on the page: its edges, its objects, and the traps as they were really drawn."""
