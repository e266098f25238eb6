"""What only GPSS/H and classic GPSS need checked."""
