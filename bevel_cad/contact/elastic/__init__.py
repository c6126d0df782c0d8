"""Contact of bevel teeth that bend, on their real, bounded flanks."""
