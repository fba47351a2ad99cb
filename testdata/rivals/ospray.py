"""Does the job of isosurface.diderot with OSPRay 3, through its C API, since it has none for Python."""

import ctypes
import sys
from collections.abc import Callable, Iterable
from ctypes import byref, c_char_p, c_float, c_int, c_int64, c_uint, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# These are from OSPEnums.h.
OSP_SHORT, OSP_UINT, OSP_FLOAT, OSP_VEC3F = 3000, 4500, 6000, 6002
OSP_DATA, OSP_GEOMETRIC_MODEL, OSP_INSTANCE, OSP_VOLUME = 0x8000064, 0x8000068, 0x800006C, 0x8000072
OSP_FB_RGBA32F, OSP_FB_COLOR, OSP_FB_DEPTH = 3, 1, 2
OSP_VOLUME_FILTER_CUBIC = 200
OSP_TASK_FINISHED = 100000

# These are the program's defaults.
LEVEL, EYE, FOV, PIXELS = 400, (448, -528, 326), 30, 1024

Parameter = tuple[int, c_void_p | c_uint | c_float | ctypes.Array[c_float]]  # a type and a value


class Library:
    """The OSPRay that is installed beside this Python, with one thread."""

    def __init__(self) -> None:
        name = "libospray.dylib" if sys.platform == "darwin" else "libospray.so"
        self.library = ctypes.CDLL(str(Path(sys.prefix, "lib", name)), ctypes.RTLD_GLOBAL)
        words = [b"", b"--osp:num-threads=1", b"--osp:error-output=cerr"]
        if error := self.library.ospInit(byref(c_int(len(words))), (c_char_p * len(words))(*words)):
            raise RuntimeError(f"OSPRay does not start: error {error}")

    def call(self, name: str, *args: object) -> c_void_p:
        function = getattr(self.library, "osp" + name)
        function.restype = c_void_p
        return c_void_p(function(*args))

    def new(self, kind: str, *args: object, **parameters: Parameter) -> c_void_p:
        """Returns an object that has its parameters and is committed."""
        handle = self.call("New" + kind, *args)
        for name, (data_type, value) in parameters.items():
            self.call("SetParam", handle, name.encode(), data_type, byref(value))
        self.call("Commit", handle)
        return handle

    def array(self, address: object, data_type: int, x: int = 1, y: int = 1, z: int = 1) -> Parameter:
        """Returns an array that is read in place, so its memory must outlive the rendering."""
        sizes_and_strides = map(c_int64, [x, 0, y, 0, z, 0])  # a stride of 0 means packed
        return OSP_DATA, self.call("NewSharedData", address, data_type, *sizes_and_strides, None, None)


def vector(components: Iterable[float]) -> Parameter:
    return OSP_VEC3F, (c_float * 3)(*components)


def isosurface(scan: NDArray[Any]) -> Callable[[], object]:
    """Returns a function that builds the scene, renders it and returns each pixel's depth."""
    osp, sizes = Library(), scan.shape[::-1]
    forward = (np.array(sizes) - 1) / 2 - EYE

    def work() -> object:
        voxels = osp.array(c_void_p(scan.ctypes.data), OSP_SHORT, *sizes)
        cubic = OSP_UINT, c_uint(OSP_VOLUME_FILTER_CUBIC)
        volume = osp.new("Volume", b"structuredRegular", data=voxels, filter=cubic)
        surface = osp.new("Geometry", b"isosurface", volume=(OSP_VOLUME, volume), isovalue=(OSP_FLOAT, c_float(LEVEL)))
        model = osp.new("GeometricModel", surface)
        group = osp.new("Group", geometry=osp.array(byref(model), OSP_GEOMETRIC_MODEL))
        instance = osp.new("Instance", group)
        world = osp.new("World", instance=osp.array(byref(instance), OSP_INSTANCE))
        camera = osp.new(
            "Camera",
            b"perspective",
            position=vector(EYE),
            direction=vector(forward),
            up=vector([0, 0, 1]),
            fovy=(OSP_FLOAT, c_float(FOV)),
        )
        frame = osp.new("FrameBuffer", PIXELS, PIXELS, OSP_FB_RGBA32F, OSP_FB_COLOR | OSP_FB_DEPTH)
        rendering = osp.call("RenderFrame", frame, osp.new("Renderer", b"scivis"), camera, world)
        osp.call("Wait", rendering, OSP_TASK_FINISHED)
        depths = ctypes.cast(osp.call("MapFrameBuffer", frame, OSP_FB_DEPTH), ctypes.POINTER(c_float))
        return np.ctypeslib.as_array(depths, (PIXELS, PIXELS)).copy()

    return work
