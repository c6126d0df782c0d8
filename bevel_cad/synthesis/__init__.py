"""Searches that choose design parameters."""
