"""Meshing and contact of teeth."""
