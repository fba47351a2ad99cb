"""What the images in this folder hold, and the list of them that becomes expected.json.

Component c of the voxel (x, y, z) is stored as (1 + x + 5y + 20z + 50c) mod 251.
"""

from collections.abc import Sequence
from typing import TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.number]
Vector = Sequence[float]
Directions = Sequence[Vector]


class Facts(TypedDict, total=False):
    """What expected.json may say about a file that can be read, besides its sizes."""

    shape: list[int]
    stored: list[int]
    space: str
    unit: str
    origin: Vector
    directions: Directions
    slope: float
    intercept: float
    modulo: int
    tolerance: int


expected: dict[str, dict[str, object]] = {}
SIZES = [4, 3, 2]
ORIGIN = [10, -20, 30]
TURNED: list[Vector] = [[1.6, 1.2, 0], [-1.8, 2.4, 0], [0, 0, -4]]  # left-handed
SHEARED: list[Vector] = [[1.6, 1.2, 0], [-1.8, 2.4, 0], [0.5, 0, 4]]
SPACED: list[Vector] = [[2, 0, 0], [0, 3, 0], [0, 0, 4]]
FLAT = [4, 3]


def ramp(dtype: str, sizes: list[int] = SIZES, components: int | None = None) -> Samples:
    """Return the samples by z, y, x and component, without the axes that they lack."""
    z, y, x, c = np.indices([*(sizes + [1])[2::-1], components or 1])
    samples: Samples = ((1 + x + 5 * y + 20 * z + 50 * c) % 251).astype(dtype)
    return samples.reshape(sizes[::-1] + ([components] if components else []))


def expect(name: str, sizes: list[int] = SIZES, **facts: Unpack[Facts]) -> str:
    expected[name] = {"sizes": sizes, **facts}
    return name


def refuse(name: str, error: str) -> str:
    expected[name] = {"error": error}
    return name
