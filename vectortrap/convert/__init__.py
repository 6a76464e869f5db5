"""--convert-rgb and --remove-transfer: the only changes that are made to the artwork itself."""
