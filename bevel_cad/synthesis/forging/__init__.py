"""Choosing a forging allowance."""
