"""The NRRD files that carry arrays to a program and back. Nothing here reads other people's NRRD."""

import math
import mmap
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from diderot._image import Affine, Array, Frame

_TYPES = {
    "unsigned char": "u1",
    "signed char": "i1",
    "unsigned short": "u2",
    "short": "i2",
    "unsigned int": "u4",
    "int": "i4",
    "unsigned long long int": "u8",
    "long long int": "i8",
    "float": "f4",
    "double": "f8",
}
_FRAMES: dict[str, Frame] = {
    "right-anterior-superior": "RAS",
    "left-anterior-superior": "LAS",
    "left-posterior-superior": "LPS",
}
_MAPPED_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class Nrrd:
    """An array as a file has it: the grid's axes with x last, and then those of a voxel."""

    array: Array
    axes: int
    kind: str = "list"
    affine: Affine | None = None  # whose first column is for x, and which is in the frame
    frame: Frame | None = None
    unit: str | None = None


def write(stem: Path, nrrd: Nrrd) -> Path:
    """Write a header and its samples, unless those are in a mapped file already, and return the header."""
    array = nrrd.array
    sizes, kinds, directions = list(array.shape[: nrrd.axes][::-1]), ["domain"] * nrrd.axes, []
    if array.ndim > nrrd.axes:
        sizes, kinds, directions = [math.prod(array.shape[nrrd.axes :]), *sizes], [nrrd.kind, *kinds], ["none"]
    fields = {
        "type": next(name for name, code in _TYPES.items() if code == array.dtype.str[1:]),
        "dimension": str(len(sizes)),
        "sizes": " ".join(map(str, sizes)),
        "kinds": " ".join(kinds),
        "endian": {"<": "little", ">": "big"}.get(array.dtype.str[0], sys.byteorder),
        "encoding": "raw",
    }
    if nrrd.affine is not None:
        world = len(nrrd.affine) - 1
        *steps, origin = ("(" + ",".join(map(repr, column)) + ")" for column in nrrd.affine[:-1].T.tolist())
        fields |= {"space": nrrd.frame} if nrrd.frame else {"space dimension": str(world)}
        fields |= {"space directions": " ".join(directions + steps), "space origin": origin}
        if nrrd.unit:
            fields["space units"] = " ".join([f'"{nrrd.unit}"'] * world)
    data = stem.with_suffix(".raw")
    fields |= {"byte skip": str(_store(array, data)), "data file": "./" + data.name}
    header = stem.with_suffix(".nhdr")
    header.write_text("NRRD0005\n" + "".join(f"{key}: {value}\n" for key, value in fields.items()), "utf-8")
    return header


def _store(array: Array, path: Path) -> int:
    """Make a file have an array's samples, and return where they start in it."""
    if array.flags.c_contiguous and (offset := _link_to_mapped(array, path)) is not None:
        return offset
    with path.open("wb") as file:
        # In slabs, so that an array in another order is never copied whole.
        step = max(1, len(array) * 16 * _MAPPED_BYTES // max(1, array.nbytes))
        for start in range(0, len(array), step):
            file.write(np.ascontiguousarray(array[start : start + step]).data)
    return 0


def _link_to_mapped(array: Array, path: Path) -> int | None:
    """Link a path to the file that an array is mapped from, and return the array's offset in that."""
    whole = array
    while isinstance(whole.base, np.ndarray):
        whole = whole.base
    # In the mode "c", what has been written to the array is not in the file.
    if not isinstance(whole, np.memmap) or not isinstance(whole.base, mmap.mmap) or whole.mode == "c":
        return None
    if whole.filename is None or not _is_mapped_from(whole.ctypes.data, whole.filename):
        return None
    path.symlink_to(os.path.abspath(whole.filename))
    return whole.offset + array.ctypes.data - whole.ctypes.data


def _is_mapped_from(address: int, path: str) -> bool:
    """Say whether a name still leads to the file that is mapped at an address. Only Linux tells."""
    try:
        inode, regions = os.stat(path).st_ino, Path("/proc/self/maps").read_bytes().splitlines()
    except OSError:
        return False
    for region in regions:
        span, _, _, _, mapped_inode = region.split()[:5]
        start, end = (int(number, 16) for number in span.split(b"-"))
        if start <= address < end:
            return int(mapped_inode) == inode
    return False


def read(path: Path, voxel: tuple[int, ...]) -> Nrrd:
    """Read an output whose voxels have this shape. A large one is mapped, and outlasts its file's name."""
    with path.open("rb") as file:
        lines = (line.decode().rstrip("\n").partition(": ") for line in iter(file.readline, b"\n"))
        fields = {key: value for key, _, value in lines}
        kinds = fields["kinds"].split()
        sizes = [int(size) for size in fields["sizes"].split()]
        grid = tuple(sizes[1:] if kinds[0] != "space" and len(kinds) > 1 else sizes)[::-1]
        dtype = np.dtype(_TYPES[fields["type"]])
        array: Array
        if math.prod(sizes) * dtype.itemsize >= _MAPPED_BYTES and os.name == "posix":  # Windows removes no mapped file
            array = np.asarray(np.memmap(file, dtype, "c", file.tell(), grid + voxel))
        else:
            array = np.fromfile(file, dtype).reshape(grid + voxel)
    affine = None
    if "space origin" in fields:
        vectors = [*fields["space directions"].replace("none", "").split(), fields["space origin"]]
        columns = [[float(x) for x in vector.strip("()").split(",")] for vector in vectors]
        affine = np.vstack([np.transpose(columns), [0] * len(grid) + [1]])
    unit = fields["space units"].split('"')[1] if "space units" in fields else None
    return Nrrd(array, len(grid), kinds[0], affine, _FRAMES.get(fields.get("space", "")), unit)
