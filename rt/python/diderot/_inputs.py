"""Turning Python's values into the words and the files of a command line."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias, cast, get_args

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured
from numpy.typing import ArrayLike, NDArray

from diderot import _nibabel, _nrrd
from diderot._image import Affine, Array, Frame, Image, between_ras_and, with_axes_reversed
from diderot._nibabel import SpatialImage
from diderot._variable import Variable

Value: TypeAlias = "ArrayLike | Image | SpatialImage | os.PathLike[str] | Sequence[Array]"


def words(variable: Variable, value: Value, stem: Path) -> list[str]:
    """Return what follows an input's flag. Any file that this takes gets the name stem, with an extension."""
    if not variable.axes and not variable.is_sequence:
        return _literals(variable, value)
    if isinstance(value, str | os.PathLike):
        return [file_name(value)]
    if variable.kind == "string":
        raise TypeError("a dynamic sequence of strings cannot be given; declare it with a fixed length")
    if variable.axes:
        return [image_file(value, len(variable.shape), stem)]
    array = _samples(np.asarray(value))
    if array.size == 0:
        array = array.reshape(0, *variable.shape)
    if array.ndim == 0 or array.shape[1:] != variable.shape:
        wanted = ", ".join(map(str, ["n", *variable.shape]))
        raise ValueError(f"a {variable.type} needs the shape ({wanted}), and this has {array.shape}")
    return [str(_nrrd.write(stem, _nrrd.Nrrd(array, axes=1)))]


def file_name(path: "str | os.PathLike[str]") -> str:
    """Return a path that a command takes neither for a number nor for a standard stream."""
    name = os.fspath(path)
    return name if os.path.dirname(name) else os.path.join(os.curdir, name)


def _literals(variable: Variable, value: Value) -> list[str]:
    array = np.asarray(os.fspath(value) if isinstance(value, os.PathLike) else value)
    if array.shape != variable.shape:
        raise ValueError(f"a {variable.type} needs the shape {variable.shape}, and this has {array.shape}")
    if variable.kind == "int" and array.dtype.kind == "f" and np.all(np.isfinite(array) & (array == np.trunc(array))):
        return [str(int(x)) for x in array.ravel().tolist()]
    if array.dtype.kind not in ("U" if variable.kind == "string" else "biuf"):
        raise TypeError(f"{value!r} is no {variable.type}")
    return [str(int(x) if isinstance(x, bool) else x) for x in array.ravel().tolist()]


def has_x_last(value: Value) -> bool | None:
    """Say whether the last axis of an image in memory is x. For a file, return None."""
    if isinstance(value, str | os.PathLike):
        return None
    if isinstance(value, Image):
        return value.x_last or value.affine is None
    return not isinstance(value, SpatialImage)


def image_file(value: Value, voxel_axes: int, stem: Path) -> str:
    """Return the name of a file that has an image, whose voxels should have so many axes."""
    if isinstance(value, str | os.PathLike):
        return file_name(value)
    if isinstance(value, SpatialImage):
        if _nibabel.has_intent(value):
            return _nibabel.save(value, stem)
        value = _nibabel.to_image(value)
    image = value if isinstance(value, Image) else Image(np.asarray(value))
    array = _samples(np.asarray(image.array))
    axes = max(1, array.ndim - voxel_axes)
    if array.ndim == 0:
        raise ValueError("an image needs an array with at least one axis")
    affine, frame = None, None
    if image.affine is not None:
        affine = _checked_affine(image)
        axes = min(axes, affine.shape[1] - 1)
        affine, frame = affine[:, [*range(axes), -1]], image.frame if len(affine) == 4 else None
        if image.x_last:
            affine = with_axes_reversed(affine)
        else:
            array = array.transpose(*reversed(range(axes)), *range(axes, array.ndim))
        affine = between_ras_and(frame, affine)
    kinds = {(2,): "2-vector", (3,): "3-vector", (2, 2): "2D-matrix", (3, 3): "3D-matrix"}
    kind = kinds.get(array.shape[axes:], "list") if image.vectors else "list"
    return str(_nrrd.write(stem, _nrrd.Nrrd(array, axes, kind, affine, frame, image.unit)))


def _checked_affine(image: Image) -> Affine:
    affine = np.asarray(image.affine, np.float64)
    if affine.ndim != 2 or min(affine.shape) < 2 or affine[-1].tolist() != [0] * (affine.shape[1] - 1) + [1]:
        raise ValueError(f"an affine is a matrix whose last row is zeros and then a 1, and this is {affine.tolist()}")
    if image.frame not in (None, *get_args(Frame)):
        raise ValueError(f"the frame {image.frame!r} is not RAS, LAS, LPS or None")
    if image.unit and not image.unit.isalpha():
        raise ValueError(f"{image.unit!r} is no unit of length")
    return affine


def _samples(array: Array) -> Array:
    """Return an array in a type that files have. The parts of a colour or a complex number become an axis."""
    if array.dtype.names:
        return _samples(structured_to_unstructured(cast("NDArray[np.void]", array)))
    if array.dtype.kind == "c":
        return _samples(np.stack([array.real, array.imag], axis=-1))
    if array.dtype.kind == "b":
        return array.view(np.uint8)
    if array.dtype.kind == "f" and array.itemsize not in (4, 8):
        return array.astype(np.float32 if array.itemsize < 4 else np.float64)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"the values must be numbers, and these are of the type {array.dtype}")
    return array
