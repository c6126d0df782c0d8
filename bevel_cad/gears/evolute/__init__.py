"""Spur gears cut by a polynomial rack, for convex-concave contact."""
