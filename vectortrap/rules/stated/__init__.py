"""What a shop has stated outright, in a hook or with a key that is off. It overrules what the colours call for."""
