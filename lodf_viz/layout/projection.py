"""Longitude and latitude to kilometres, and back."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lodf_viz.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Projection:
    """The stereographic projection of a spherical Earth about a centre, given in degrees.

    It keeps angles everywhere. Lengths are true at the centre, and 0.6 % too long 1,000 km from it.
    """

    longitude: float
    latitude: float

    @classmethod
    def about(cls, lonlat: Floats) -> Self:
        """Centred on the mean direction of these places, which holds across the date line too."""
        longitude, latitude = _lonlat(_directions(lonlat).mean(axis=0))
        return cls(float(longitude), float(latitude))

    def to_km(self, lonlat: Floats) -> Floats:
        local = _directions(lonlat) @ self._east_north_up().T
        return 2 * EARTH_RADIUS_KM * local[..., :2] / np.maximum(1 + local[..., 2:], 1e-12)

    def to_lonlat(self, km: Floats) -> Floats:
        flat = km / (2 * EARTH_RADIUS_KM)
        local = np.concatenate([2 * flat, 1 - (flat**2).sum(axis=-1, keepdims=True)], axis=-1)
        return _lonlat(local @ self._east_north_up())

    def _east_north_up(self) -> Floats:
        longitude, latitude = self.longitude, self.latitude
        return _directions(np.array([[longitude + 90, 0], [longitude, latitude + 90], [longitude, latitude]]))


def _directions(lonlat: Floats) -> Floats:
    longitude, latitude = np.moveaxis(np.radians(lonlat), -1, 0)
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=-1)


def _lonlat(directions: Floats) -> Floats:
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))
