"""Choosing profile shifts and tooth height, for cylindrical and bevel pairs."""
