"""Straight bevel gears with spherical-involute teeth."""
