"""Contact of straight bevel teeth."""
