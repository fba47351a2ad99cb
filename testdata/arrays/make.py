#!/usr/bin/env python3
"""Write the arrays in this folder, and expected.json, with other people's writers.

Needs Python 3.11, zarr 3, numcodecs, imagecodecs, vtk, mrcfile, nibabel, tifffile and Pillow.
Component c of the voxel (x, y, z) is stored as (1 + x + 5y + 20z + 50c) mod 251.
"""

import json
import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict, Unpack

import imagecodecs
import mrcfile
import nibabel as nib
import numcodecs
import numpy as np
import tifffile
import vtk
import zarr
from numpy.typing import NDArray
from PIL import Image
from vtk.util import numpy_support
from zarr import codecs

Samples = NDArray[np.number]
Vector = Sequence[float]


class Place(TypedDict, total=False):
    """The facts that say where an image is."""

    unit: str
    origin: Vector
    directions: Sequence[Vector]


class Facts(Place, total=False):
    """What expected.json may say about an image, besides its sizes."""

    shape: list[int]
    stored: list[int]
    space: str
    modulo: int
    tolerance: int


os.chdir(os.path.dirname(os.path.abspath(__file__)))
expected: dict[str, dict[str, object]] = {}
SIZES = [4, 3, 2]
ORIGIN = [10, -20, 30]
SPACED: list[Vector] = [[2, 0, 0], [0, 3, 0], [0, 0, 4]]
TURNED: list[Vector] = [[1.6, 1.2, 0], [-1.8, 2.4, 0], [0, 0, -4]]


def ramp(dtype: str, sizes: list[int] = SIZES, components: int | None = None) -> Samples:
    """Return the samples by z, y, x and component, without the axes that they lack."""
    z, y, x, c = np.indices([*(sizes + [1])[2::-1], components or 1])
    samples: Samples = ((1 + x + 5 * y + 20 * z + 50 * c) % 251).astype(dtype)
    return samples.reshape(sizes[::-1] + ([components] if components else []))


def series(dtype: str, sizes: list[int] = SIZES) -> Samples:
    """Return 2 times of 3 channels, by t, c, z, y and x."""
    return np.moveaxis(ramp(dtype, sizes, 6), -1, 0).reshape(2, 3, *sizes[::-1])


def holds(name: str, sizes: list[int] = SIZES, **facts: Unpack[Facts]) -> str:
    expected[name] = {"sizes": sizes, **facts}
    return name


def refused(name: str, error: str) -> str:
    expected[name] = {"error": error}
    return name


def expect_series(name: str, **place: Unpack[Place]) -> None:
    """Note what can be picked from an image that holds series()."""
    for choice, shape, stored in (
        ("volume=1", [3], [3, 4, 5]),
        ("channel=2", [2], [2, 5]),
        ("volume=1,channel=1", [], [4]),
    ):
        expected[f"{name}#{choice}"] = {"sizes": SIZES, "shape": shape, "stored": stored, **place}
    refused(f"{name}#volume=2", "volumes 0 to 1")
    refused(f"{name}#channel=3", "channels 0 to 2")


def fresh(folder: str) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    os.mkdir(folder)
    return Path(folder)


def write_numpy() -> None:
    np.save(holds("fortran.npy"), np.asfortranarray(ramp(">i2")))
    with open(holds("half.npy"), "wb") as file:
        np.lib.format.write_array(file, ramp("f2"), version=(3, 0))
    np.save(holds("bool.npy", modulo=2), ramp("u1") % 2 == 1)
    pairs = ramp("f4", components=2)
    np.save(holds("complex.npy", shape=[2]), np.asfortranarray(pairs[..., 0] + 1j * pairs[..., 1]))
    np.save(refused("records.npy", "holds records"), np.zeros(1, [("a", "i4")]))
    np.save(refused("strings.npy", "holds strings"), np.array(["a"]))
    np.savez(refused("several.npz", "unzip it"), a=np.zeros(1))


def write_zarr() -> None:
    options = {"zarr_format": 2, "order": "F", "compressors": numcodecs.LZ4()}
    zarr.create_array(fresh(holds("fortran.zarr")), data=ramp(">f8"), chunks=(2, 2, 5), **options)

    # Each chunk of Blosc names its own compressor. Level 0 only copies.
    sizes, folder = [24, 16, 7], fresh("blosc.zarr")
    options = {"zarr_format": 2, "compressors": numcodecs.Blosc()}
    zarr.create_array(holds(folder.name, sizes), shape=sizes[::-1], chunks=(1, 16, 24), dtype="u2", **options)
    ways = ("blosclz", 0, 9), ("lz4", 1, 5), ("lz4hc", 2, 5), ("snappy", 1, 5), ("zlib", 2, 5), ("zstd", 1, 5)
    for z, (compressor, shuffle, level) in enumerate((*ways, ("lz4", 1, 0))):
        chunk = imagecodecs.blosc_encode(ramp("u2", sizes)[z], level, compressor=compressor, shuffle=shuffle)
        (folder / f"{z}.0.0").write_bytes(chunk)

    # The chunk that has only the fill value is not written.
    zarr.create_array(
        fresh(holds("shards.zarr")),
        data=ramp("i2"),
        fill_value=1,
        chunks=(1, 1, 1),
        shards={"shape": (2, 2, 4), "index_location": "start"},
        serializer=codecs.BytesCodec(endian="big"),
        compressors=codecs.Crc32cCodec(),
        chunk_key_encoding={"name": "default", "separator": "."},
    )
    zarr.create_array(
        fresh(holds("transposed.zarr", shape=[2])),
        data=np.moveaxis(ramp("f2", components=2), -1, 0),
        dimension_names=list("czyx"),
        chunks=(2, 2, 3, 4),
        filters=codecs.TransposeCodec(order=(2, 0, 3, 1)),
        chunk_key_encoding={"name": "v2", "separator": "."},
    )


def write_ome_zarr() -> None:
    kinds = {"t": "time", "c": "channel"}
    axes = [{"name": name, "type": kind} for name, kind in kinds.items()]
    axes += [{"name": name, "type": "space", "unit": "nanometer" if name == "z" else "micrometer"} for name in "zyx"]

    def level(path: str, step: float) -> dict[str, object]:
        scale = {"type": "scale", "scale": [1, 1, 2000, 1.5 * step, step]}
        shift = {"type": "translation", "translation": [0, 0, 15000, -10, 5]}
        return {"path": path, "coordinateTransformations": [scale, shift]}

    image = {
        "axes": axes,
        "datasets": [level("0", 1), level("1", 2)],
        "coordinateTransformations": [{"type": "scale", "scale": [1, 1, 2, 2, 2]}],
    }
    place: Place = {"origin": ORIGIN, "directions": SPACED, "unit": "um"}
    group = zarr.create_group(fresh("ome.zarr"), attributes={"ome": {"version": "0.5", "multiscales": [image]}})
    dotted = {"name": "default", "separator": "."}
    group.create_array("0", data=series("u2"), chunks=(1, 2, 2, 3, 4), chunk_key_encoding=dotted)
    group.create_array("1", data=series("u2", [2, 2, 2]), chunks=(2, 3, 2, 2, 2), chunk_key_encoding=dotted)
    for name in "ome.zarr", "ome.zarr/zarr.json":
        holds(name, shape=[2, 3], **place)
    expect_series("ome.zarr", **place)
    for name in "ome.zarr#level=1", "ome.zarr/1":
        holds(name, [2, 2, 2], shape=[2, 3], origin=ORIGIN, directions=[[4, 0, 0], [0, 6, 0], [0, 0, 4]])
    refused("ome.zarr#level=2", "level 0 is 4 x 3 x 2, level 1 is 2 x 2 x 2")

    # As bioformats2raw lays out a flat picture at two times, in OME-Zarr 0.2.
    root = zarr.create_group(fresh(holds("raw.zarr")), zarr_format=2, attributes={"bioformats2raw.layout": 3})
    group = root.create_group("0", attributes={"multiscales": [{"version": "0.2", "datasets": [{"path": "0"}]}]})
    group.create_array(
        "0",
        data=ramp("u1").reshape(2, 1, 1, 3, 4),
        compressors=numcodecs.Zlib(),
        chunk_key_encoding={"name": "v2", "separator": "/"},
    )


def vtk_image(samples: Samples, role: str, at_cells: bool = False) -> vtk.vtkImageData:
    """Return an image whose first sample is at ORIGIN, with arrays to pass over before the one to read."""
    image = vtk.vtkImageData()
    image.SetExtent(1, 4 + at_cells, 0, 2 + at_cells, 0, 1 + at_cells)
    image.SetSpacing(2, 3, 4)
    image.SetOrigin(np.subtract(ORIGIN, [3, 1.5, 2] if at_cells else [2, 0, 0]))
    notes = vtk.vtkStringArray()
    notes.SetName("notes")
    notes.InsertNextValue("POINT_DATA 1")
    image.GetFieldData().AddArray(notes)
    other = numpy_support.numpy_to_vtk(np.zeros(image.GetNumberOfPoints(), "u1"), deep=True)
    other.SetName("other")
    image.GetPointData().AddArray(other)
    array = numpy_support.numpy_to_vtk(samples.reshape(24, -1), deep=True)
    array.SetName("the ramp")
    array.SetComponentName(0, "first")
    getattr(image.GetCellData() if at_cells else image.GetPointData(), "Set" + role)(array)
    return image


def write_vtk() -> None:
    def write(writer: vtk.vtkAlgorithm, name: str, image: vtk.vtkImageData, **settings: int) -> None:
        whole = vtk.vtkImageClip()  # which can be asked for pieces
        whole.SetInputData(image)
        whole.ClipDataOn()
        if "NumberOfPieces" in settings:
            writer.SetInputConnection(whole.GetOutputPort())
        else:
            writer.SetInputData(image)
        for setting, value in settings.items():
            getattr(writer, "Set" + setting)(value)
        writer.SetFileName(name)
        writer.Write()

    legacy, xml = vtk.vtkStructuredPointsWriter, vtk.vtkXMLImageDataWriter
    place: Place = {"origin": ORIGIN, "directions": SPACED}
    write(legacy(), holds("colours.vtk", shape=[3], **place), vtk_image(ramp("u1", components=3), "Scalars"))
    cells = vtk_image(ramp("i2", components=2), "Scalars", at_cells=True)
    write(legacy(), holds("cells.vtk", shape=[2], **place), cells, FileType=vtk.VTK_BINARY)
    tensors = vtk_image(ramp("f4", components=6), "Tensors")
    name = holds("tensors.vtk", shape=[3, 3], stored=[0, 3, 5, 3, 1, 4, 5, 4, 2], **place)
    write(legacy(), name, tensors, FileType=vtk.VTK_BINARY, WriteExtent=True)

    scalars = vtk_image(ramp("i2"), "Scalars")
    write(xml(), holds("text.vti", shape=[2], **place), cells, DataMode=0)
    write(xml(), holds("inline.vti", **place), scalars, DataMode=1, CompressorType=0, ByteOrder=0)
    write(xml(), holds("lz4.vti", **place), scalars, CompressorType=2, HeaderType=64, BlockSize=32)
    write(xml(), holds("pieces.vti", **place), scalars, EncodeAppendedData=False, NumberOfPieces=2)
    write(xml(), refused("lzma.vti", "LZMA"), scalars, CompressorType=3)
    turned = vtk_image(ramp("f4", components=3), "Vectors")
    turned.SetDirectionMatrix(0.8, -0.6, 0, 0.6, 0.8, 0, 0, 0, -1)
    turned.SetOrigin(np.subtract(ORIGIN, TURNED[0]))
    name = holds("turned.vti", shape=[3], origin=ORIGIN, directions=TURNED)
    write(xml(), name, turned, EncodeAppendedData=False, CompressorType=0)
    write(vtk.vtkPolyDataWriter(), refused("mesh.vtk", "holds POLYDATA"), vtk.vtkPolyData())


def write_mrc() -> None:
    def write(name: str, samples: Samples, **fields: object) -> None:
        with mrcfile.new(name, samples, overwrite=True) as file:
            file.voxel_size = (2, 3, 4)
            file.set_extended_header(np.zeros(5, "u1"))
            file.header.label[0] = b""  # it has the date
            for field, value in fields.items():
                file.header[field] = value

    name = holds("axes.mrc", origin=[4, 9, 4], directions=[SPACED[2], SPACED[0], SPACED[1]], unit="angstrom")
    write(name, ramp(">i2"), mapc=3, mapr=1, maps=2, nxstart=1, nystart=2, nzstart=3)
    name = holds("stack.mrc", shape=[2], origin=ORIGIN, directions=SPACED)
    write(name, np.moveaxis(ramp("f2", components=2), -1, 0), origin=tuple(ORIGIN))
    holds("stack.mrc#volume=1", stored=[1], origin=ORIGIN, directions=SPACED)
    name = holds("imod.rec", [4, 3, 9], directions=SPACED)  # whose bytes are unsigned
    write(name, ramp("u1", [4, 3, 9]).view("i1"), map=b"", extra2=bytes(40) + b"IMOD" + bytes(40))


def write_pictures() -> None:
    affine = np.vstack([np.transpose([*TURNED, ORIGIN]), [0, 0, 0, 1]])
    name = holds("frames.mgz", shape=[2], space="RAS", unit="mm", origin=ORIGIN, directions=TURNED)
    nib.save(nib.MGHImage(ramp("i2", components=2).transpose(2, 1, 0, 3), affine), name)
    nib.save(nib.MGHImage(ramp("u1").T, affine), holds("plain.mgh", space="RAS", origin=ORIGIN, directions=TURNED))

    flat = [9, 3]
    Image.fromarray(ramp("u1", flat) % 2 == 1).save(holds("bits.pbm", flat, modulo=2))
    Image.fromarray(ramp("u2", flat)).save(holds("deep.pgm", flat))
    Image.fromarray(ramp("u1", flat, 3)).save(holds("colour.ppm", flat, shape=[3]))
    Image.fromarray(ramp("f4", flat)).save(holds("reals.pfm", flat))

    grey = {"photometric": "minisblack"}
    tifffile.imwrite(holds("half.tif"), ramp("f2"), compression="zstd", predictor=True, byteorder=">", **grey)
    tifffile.imwrite(holds("12-bits.tif"), ramp("u2"), bitspersample=12, **grey)
    tifffile.imwrite(
        holds("jpeg.tif", flat, tolerance=1), ramp("u1", flat), compression="jpeg", compressionargs={"level": 100}
    )
    name = holds("times-first.ome.tif", shape=[3, 2], stored=[0, 3, 1, 4, 2, 5])
    tifffile.imwrite(name, series("u1").swapaxes(0, 1), metadata={"axes": "CTZYX", "UUID": "urn:uuid:0"}, **grey)
    expect_series(name)
    tifffile.imwrite(holds("film.tif"), ramp("u1"), imagej=True, metadata={"axes": "TYX"})
    expected["film.tif#volume=0"] = {"sizes": SIZES[:2]}

    folder = fresh(holds("slices", directions=SPACED, unit="um"))
    for z, samples in enumerate(ramp("u2")):
        notes = {"unit": "um", "spacing": 4}
        tifffile.imwrite(folder / f"s{9 + z}.tif", samples, imagej=True, resolution=((1, 2), (1, 3)), metadata=notes)
    Image.fromarray(ramp("u1", flat)).save(folder / "overview 10x.png")


write_numpy()
write_zarr()
write_ome_zarr()
write_vtk()
write_mrc()
write_pictures()
lines = [f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in expected.items()]
Path("expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
