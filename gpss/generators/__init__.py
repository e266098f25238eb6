"""The random number generators that courses teach, their tests, and variates."""
