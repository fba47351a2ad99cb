"""Arrays with a place in the world."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[np.generic]
Affine: TypeAlias = NDArray[np.float64]
Frame: TypeAlias = Literal["RAS", "LAS", "LPS"]


@dataclass(frozen=True, eq=False)
class Image:
    """An array whose first axes are a grid, and whose others are those of each voxel."""

    array: Array

    affine: Affine | None = None
    """Takes the indices of the grid, and a 1, to a position and a 1. In three dimensions that is in RAS,
    as in nibabel, unless the frame is None. With no affine, the last axis of the grid is x."""

    _: KW_ONLY

    frame: Frame | None = "RAS"
    """The frame that a program sees the image in, and that its vectors are in."""

    unit: str | None = None
    """Of the positions, such as "mm"."""

    vectors: bool = False
    """Whether the voxels are vectors or matrices, which must turn if the image is taken to another frame."""

    x_last: bool = False
    """Whether a program takes the last axis of the grid for its first, as it does with no affine."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.array, dtype) if copy else np.asarray(self.array, dtype)


@dataclass(frozen=True, eq=False)
class Output(Image):
    """One output of a run. Its affine is None unless it lies on a grid."""

    lengths: NDArray[np.int64] | None = None
    """If each strand outputs a sequence, their lengths, indexed as the strands' other outputs are."""

    starts: NDArray[np.int64] | None = None
    """Where each of those sequences starts in the array, which has all their elements."""

    def sequences(self) -> list[Array]:
        """Return the sequence of each strand, in the order of lengths.flat."""
        if self.lengths is None or self.starts is None:
            raise ValueError("the output is not a sequence of each strand")
        return [self.array[start:][:length] for start, length in zip(self.starts.flat, self.lengths.flat, strict=True)]


def between_ras_and(frame: Frame | None, affine: Affine) -> Affine:
    """Return an affine of RAS in another frame, or the reverse, which is the same flip."""
    if frame is None or len(affine) != 4:
        return affine
    signs = [1.0 if ours == theirs else -1.0 for ours, theirs in zip(frame, "RAS", strict=True)]
    return np.asarray(np.diag([*signs, 1.0]) @ affine + 0.0, np.float64)  # + 0 keeps zeros positive


def with_axes_reversed(affine: Affine) -> Affine:
    """Return the affine of a grid whose axes are in the opposite order."""
    return np.column_stack([affine[:, -2::-1], affine[:, -1]])
