"""What an operator or a shop has stated outright, which overrules what the colours call for."""
