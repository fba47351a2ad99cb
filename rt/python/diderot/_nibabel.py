"""Images of nibabel, which is not imported, so that only those who use it need it."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol, cast, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from diderot._image import Affine, Array, Image


@runtime_checkable
class SpatialImage(Protocol):
    """What is used here of every image of nibabel."""

    @property
    def dataobj(self) -> ArrayLike: ...
    @property
    def affine(self) -> Affine | None: ...
    @property
    def header(self) -> object: ...
    def set_data_dtype(self, dtype: DTypeLike, /) -> None: ...
    def to_filename(self, name: str, /) -> None: ...


@runtime_checkable
class _NiftiHeader(Protocol):
    def get_intent(self, code_repr: str, /) -> tuple[int, tuple[float, ...], str]: ...
    def get_xyzt_units(self) -> tuple[str, str]: ...


def has_intent(image: SpatialImage) -> bool:
    """Say whether an image's header may tell what its components are, such as vectors in some frame."""
    return isinstance(image.header, _NiftiHeader) and image.header.get_intent("code")[0] != 0


def save(image: SpatialImage, stem: Path) -> str:
    """Write an image that has an intent as NIfTI, so that it is read by the same rules as its own file."""
    array = np.asarray(image.dataobj)
    make = cast("Callable[[Array, Affine | None, object], SpatialImage]", type(image))
    copy = make(array, image.affine, image.header)
    copy.set_data_dtype(array.dtype)  # or else nibabel would round the values to the type of the old file
    name = str(stem.with_suffix(getattr(image, "valid_exts", [".nii"])[0]))
    copy.to_filename(name)
    return name


def to_image(image: SpatialImage) -> Image:
    """Return an image's values, after its file's scaling, in their place."""
    array = np.asanyarray(image.dataobj)
    is_from_file = getattr(image.dataobj, "is_proxy", False)
    if is_from_file and isinstance(array, np.memmap) and array.filename and array.flags.f_contiguous:
        # It was mapped just now, so it equals its file. Mapped for reading, it needs no copy.
        array = np.memmap(array.filename, array.dtype, "r", array.offset, array.shape, "F")
    unit = image.header.get_xyzt_units()[0] if isinstance(image.header, _NiftiHeader) else "mm"
    return Image(array, np.eye(4) if image.affine is None else image.affine, unit=None if unit == "unknown" else unit)
