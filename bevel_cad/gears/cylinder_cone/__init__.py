"""A barrelled cylindrical gear that can slide along the teeth of a cone gear."""
