"""Transactions, chains, entities and the scheduler. Compiled."""
