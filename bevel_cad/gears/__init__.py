"""Gear families: dimensions, tooth surfaces and bodies."""
