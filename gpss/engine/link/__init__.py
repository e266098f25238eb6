"""From the statements of a program to the objects that run them."""
