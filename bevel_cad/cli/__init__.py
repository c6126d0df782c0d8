"""The `bevel-cad` command."""
