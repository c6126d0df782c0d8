"""Project files and the build pipeline."""
