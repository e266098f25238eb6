"""What only GPSS World needs checked."""
