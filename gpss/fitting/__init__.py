"""Fitting distributions to observed data."""
