"""The bevel flank written out again from its definition, sharing no code with the package."""

import numpy as np

# In mm: the 0.01 µm that the README claims.
FLANK_TOLERANCE = 1e-5


def _azimuth(roll, base):
    arc = roll * np.sin(base)
    x = np.sin(roll) * np.sin(arc) + np.cos(roll) * np.cos(arc) * np.sin(base)
    y = -np.cos(roll) * np.sin(arc) + np.sin(roll) * np.cos(arc) * np.sin(base)
    return np.arctan2(y, x)


def flank_error(pair, gear, points):
    """How far points lie from the nearest flank, along the circle about the axis."""
    pitch = np.radians(gear.pitch_angle)
    base = np.arcsin(np.cos(np.radians(pair.pressure_angle)) * np.sin(pitch))

    def roll(angle):
        return np.arccos(np.cos(angle) / np.cos(base)) / np.sin(base)

    distance, radius = np.linalg.norm(points, axis=-1), np.hypot(points[..., 0], points[..., 1])
    here = roll(np.arctan2(radius, points[..., 2]))
    half = gear.outer_thickness / (pair.module * gear.teeth)
    half = half + _azimuth(roll(pitch), base) - _azimuth(here, base)
    if pair.modification and gear.name == "wheel":
        m = pair.modification
        half -= m.profile_crowning * (here - roll(pitch + m.height_offset / m.cone_distance)) ** 2
        half -= m.marking_thickness * (distance - m.cone_distance) ** 2 / radius / m.half_length**2
    step = 2 * np.pi / gear.teeth
    azimuth = (np.arctan2(points[..., 1], points[..., 0]) + step / 2) % step - step / 2
    return (np.abs(azimuth) - half) * radius
