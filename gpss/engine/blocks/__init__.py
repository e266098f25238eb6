"""The blocks, each written once for all dialects. Compiled."""
