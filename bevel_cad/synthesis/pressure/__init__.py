"""The search for the modification with the least contact pressure."""
