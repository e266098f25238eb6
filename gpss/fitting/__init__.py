"""Fitting distributions to observed times and counts. `gpss.api_fit` puts the steps together."""
