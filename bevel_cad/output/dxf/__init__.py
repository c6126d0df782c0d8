"""Drawings as DXF sheets."""
