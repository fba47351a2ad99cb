#!/usr/bin/env python3
"""Write the images in this folder, and expected.json, with other people's writers.

Needs Python 3.11, nibabel, pydicom 3, imagecodecs, SimpleITK, tifffile and Pillow, and the commands
tiffcp, teem-unu, those of DCMTK, and cjpeg and djpeg of libjpeg-turbo 3. ramps.py says what the images hold.
"""

import json
import os
import struct
import subprocess
from collections.abc import Sequence
from typing import Literal, TypedDict, Unpack

import nibabel as nib
import numpy as np
import SimpleITK as sitk
import tifffile
from numpy.typing import NDArray
from PIL import Image

import make_compressed
import make_dicom
from ramps import (
    FLAT,
    ORIGIN,
    SHEARED,
    SIZES,
    SPACED,
    TURNED,
    Directions,
    Facts,
    Samples,
    expect,
    expected,
    ramp,
    refuse,
)


class Resolution(TypedDict):
    """The options of tifffile that give the size of a pixel."""

    resolution: tuple[int, tuple[int, int]]
    resolutionunit: str


os.chdir(os.path.dirname(os.path.abspath(__file__)))


def nifti(
    name: str,
    data: Samples,
    kind: type[nib.AnalyzeImage] = nib.Nifti1Image,
    sform: Directions | None = None,
    qform: Directions | None = None,
    order: Literal["<", ">"] = "<",
    intent: Sequence[str | tuple[int, ...]] | None = None,
    scale: tuple[float, float] | None = None,
    **facts: Unpack[Facts],
) -> None:
    def affine(directions: Directions) -> NDArray[np.float64]:
        return np.asarray(nib.affines.from_matvec(np.transpose(directions), ORIGIN))

    image = kind(data.swapaxes(0, 2), None, kind.header_class(endianness=order))
    image.set_data_dtype(data.dtype)
    image.header["pixdim"][1:4] = [2, 3, 4]
    if qform:
        image.set_qform(affine(qform), 1)
    if sform:
        image.set_sform(affine(sform), 2)
    if intent:
        image.header.set_intent(*intent)
    if scale:
        image.header.set_slope_inter(*scale)
        facts["slope"], facts["intercept"] = scale
    facts = {
        "space": "RAS",
        "origin": ORIGIN if sform or qform else [0, 0, 0],
        "directions": sform or qform or SPACED,
        **facts,
    }
    nib.save(image, expect(name, **facts))


def fifth(components: int) -> Samples:
    return ramp("f4", components=components)[:, :, :, None, :]


nifti("qform.nii", ramp("i2"), qform=TURNED)
nifti("half-turn.nii", ramp("u1"), qform=[[-2, 0, 0], [0, -3, 0], [0, 0, 4]])
nifti("sform wins é.nii.gz", ramp("f8"), qform=TURNED, sform=SHEARED, order=">")
nifti("two.nii", ramp("u4"), nib.Nifti2Image, qform=TURNED, order=">", scale=(0.5, -3))
nifti("pair.hdr", ramp("i1"), nib.Nifti1Pair, scale=(2, -1024))
nifti("two-pair.img.gz", ramp("i2"), nib.Nifti2Pair, sform=SHEARED, scale=(0.25, 7))
nifti("analyze.hdr", ramp("i2"), nib.AnalyzeImage, space="")
nifti("series.nii", ramp("u2", components=5), sform=TURNED, shape=[5])
nifti("vector.nii", fifth(3), sform=TURNED, intent=["vector"], shape=[3])
nifti("matrix.nii", fifth(6), sform=TURNED, intent=["general matrix", (2, 3)], shape=[2, 3])
nifti(
    "tensor.nii",
    fifth(6),
    sform=TURNED,
    intent=["symmetric matrix", (3,)],
    shape=[3, 3],
    stored=[0, 1, 3, 1, 2, 4, 3, 4, 5],
)
nifti("rgb.nii", ramp("u1", components=3).view([(c, "u1") for c in "RGB"])[..., 0], sform=TURNED, shape=[3])
nifti("complex.nii", ramp("f4", components=2).view("c8")[..., 0], sform=TURNED, shape=[2])


def warp(name: str, sizes: list[int]) -> None:
    """Write displacements as ITK does, in LPS. They read as the ramp, which is in RAS."""
    flip = [-1, -1, 1][: len(sizes)]
    image = sitk.GetImageFromArray((ramp("f4", sizes, len(sizes)) * flip).astype("f4"), isVector=True)
    image.SetSpacing([2, 3, 4][: len(sizes)])
    directions = [[-2, 0, 0], [0, -3, 0], [0, 0, 4 if len(sizes) == 3 else 1]]
    sitk.WriteImage(
        image, expect(name, (sizes + [1])[:3], shape=[len(sizes)], space="RAS", directions=directions, unit="mm")
    )


warp("itk-warp.nii", SIZES)
warp("itk-flat-warp.nii", [4, 3])
nifti("displacement.nii", fifth(3), sform=TURNED, intent=["displacement vector"], shape=[3])
with open(
    expect("version1.mha", space="LPS", origin=ORIGIN, directions=[[0, 2, 0], [-3, 0, 0], [0, 0, 4]], unit="um"), "wb"
) as meta:
    meta.write(
        b"NDims = 3\nFileFormatVersion = 1\nOffset = 0 0 0\n"
        b"ElementOrigin = 10 -20 30\nElementDirection = 0 1 0 -1 0 0 0 0 1\n"
        b"ElementSpacing = 2 3 4\nDistanceUnits = um\nDimSize = 4 3 2\n"
        b"ElementType = MET_UCHAR\nElementDataFile = LOCAL\n" + ramp("u1").tobytes()
    )

Image.fromarray(ramp("u1", FLAT)).save(expect("grey.png", FLAT))
Image.fromarray(ramp("u2", FLAT) * 200).save(expect("deep.png", FLAT, slope=200))
for components, mode in (2, "LA"), (3, "RGB"), (4, "RGBA"):
    Image.fromarray(ramp("u1", FLAT, components), mode).save(expect(f"{mode.lower()}.png", FLAT, shape=[components]))
paletted = Image.fromarray(np.arange(12, dtype="u1").reshape(3, 4), "P")
paletted.putpalette(ramp("u1", FLAT, 3).tobytes())
paletted.save(expect("palette.png", FLAT, shape=[3]))
paletted.save(expect("palette.tif", FLAT, shape=[3]))
Image.fromarray(ramp("u1", FLAT)).save(expect("grey.jpg", FLAT, tolerance=2), quality=100)
Image.fromarray(ramp("u1", FLAT, 3)).save(
    expect("rgb.jpg", FLAT, shape=[3], tolerance=3), quality=100, subsampling=0, progressive=True
)
subprocess.run(
    "teem-unu axinfo -a 0 1 -sp 2.5 -i grey.png -o " + expect("teem.png", FLAT, directions=[[2.5, 0], [0, 2.5]]),
    shell=True,
    check=True,
)


def tiff(
    name: str,
    data: Samples,
    sizes: list[int] = SIZES,
    recode: str | None = None,
    facts: Facts | None = None,
    **options: object,
) -> None:
    tifffile.imwrite(
        expect(name, sizes, **(facts or Facts())), data, **{"photometric": "minisblack", "metadata": None, **options}
    )
    if recode:
        subprocess.run(["tiffcp", *recode.split(), name, "recoded.tif"], check=True)
        os.replace("recoded.tif", name)


RGB: Facts = {"shape": [3]}
tiff("stack.tif", ramp("u2"), rowsperstrip=2)
tiff("signed.tif", -ramp("i2"), byteorder=">", facts={"slope": -1})
tiff("big.tif", ramp("f8"), bigtiff=True, compression="zlib")
tiff("lzw.tif", ramp("u2"), recode="-B -c lzw:2 -r 2")
tiff("reals.tif", ramp("f4"), recode="-c zip:3")
tiff("packbits.tif", ramp("u1", FLAT, 3), FLAT, "-c packbits", RGB, photometric="rgb")
tiff("planes.tif", ramp("u1", FLAT, 3), FLAT, "-p separate -c lzw:2", RGB, photometric="rgb")
tiff("tiles.tif", ramp("u1", [20, 18]), [20, 18], "-t -w 16 -l 16 -c zip")
tiff(
    "imagej.tif",
    ramp("f4", components=2).transpose(0, 3, 1, 2),
    imagej=True,
    resolution=(1 / 2, 1 / 3),
    metadata={"axes": "ZCYX", "spacing": 4},
    facts={"shape": [2], "directions": SPACED},
)
tiff("imagej-one-directory.tif", ramp("u2"), imagej=True, truncate=True, metadata={"axes": "ZYX"})
tiff(
    "ome.tif",
    ramp("u1", components=2).transpose(3, 0, 1, 2),
    ome=True,
    facts={"shape": [2], "directions": SPACED},
    metadata={"axes": "CZYX", "PhysicalSizeX": 2, "PhysicalSizeY": 3, "PhysicalSizeZ": 4000, "PhysicalSizeZUnit": "nm"},
)
tiff(
    "imagej-signed.tif",
    ramp("u2") + 32000,
    resolution=(1 / 2, 1 / 3),
    facts={"intercept": -768, "directions": SPACED},
    description="ImageJ=1.54\nimages=2\ncf=0\nc0=-32768.0\nc1=1.0\nunit=nm\nzunit=micron\nspacing=0.004\n",
)
tiff("array.tif", ramp("u2", components=2).transpose(0, 3, 1, 2), metadata={"axes": "ZCYX"}, facts={"shape": [2]})
tiff("array-one-directory.tif", ramp("u2"), metadata={}, truncate=True)
tifffile.imwrite(refuse("array-no-axes.tif", "does not say which is z"), np.zeros((2, 2, 5, 6), "u1"))
for name, compression in ("bits.tif", None), ("fax.tif", "group4"):
    Image.fromarray(ramp("u1", [11, 3]) % 2 == 1).save(expect(name, [11, 3], modulo=2), compression=compression)
Image.fromarray(ramp("u1", FLAT, 3)).save(expect("jpeg.tif", FLAT, shape=[3], tolerance=2), compression="jpeg")
with tifffile.TiffWriter(refuse("unlike.tif", "page 2: it has 2 x 3 pixels")) as pages:
    pages.write(ramp("u1", FLAT))
    pages.write(ramp("u1", [2, 3]))


def patch(name: str, old: bytes, new: bytes) -> None:
    with open(name, "rb+") as file:
        changed = file.read().replace(old, new, 1)
        file.seek(0)
        file.write(changed)


def ome(order: str = "XYCZT", planes: str = "<TiffData/>", root: str = "") -> str:
    return (
        f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" {root}>'
        f'<Image Name="Hot Pixels removed"><Pixels DimensionOrder="{order}" '
        f'SizeX="4" SizeY="3" SizeZ="2" SizeC="2" SizeT="1" '
        f'PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="4">{planes}</Pixels></Image></OME>'
    )


BY_SLICE = ramp("u1", components=2).transpose(0, 3, 1, 2).reshape(4, 3, 4)
BY_CHANNEL = BY_SLICE[[0, 2, 1, 3]]
MICRONS: Facts = {"shape": [2], "directions": SPACED, "unit": "um"}
PER_CM: Resolution = {"resolution": (5000, (10000, 3)), "resolutionunit": "centimeter"}
HYPERSTACK = "ImageJ=1.51\nchannels=2\nslices=2\nunit=um\nspacing=4\n"
tiff(
    "micro-manager.ome.tif",
    BY_SLICE,
    description=ome(),
    extratags=[(271, "s", 0, HYPERSTACK + "order=zct", True)],
    facts=MICRONS,
    **PER_CM,
)
# Tifffile writes no second description, so another tag is turned into one.
patch("micro-manager.ome.tif", struct.pack("<HH", 271, 2), struct.pack("<HH", 270, 2))
tiff(
    "imagej-order.tif",
    BY_CHANNEL,
    description=HYPERSTACK + "order=zct\nxorigin=-5\nyorigin=1\nzorigin=0.5",
    facts={**MICRONS, "origin": [10, -3, -2]},
    **PER_CM,
)
tiff(
    "listed.ome.tif",
    BY_CHANNEL,
    facts=MICRONS,
    description=ome(planes="".join(f'<TiffData IFD="{n}" FirstZ="{n % 2}" FirstC="{n // 2}"/>' for n in range(4))),
)
tiff(
    "prefixed.ome.tif",
    BY_SLICE,
    description=ome().replace("<", "<o:").replace("<o:/", "</o:").replace("xmlns", "xmlns:o"),
    facts=MICRONS,
)
for c in 0, 1:
    files = "".join(
        f'<TiffData FirstC="{n}" PlaneCount="2"><UUID FileName="channel{n}.ome.tif">urn:uuid:{n}</UUID></TiffData>'
        for n in (0, 1)
    )
    tiff(f"channel{c}.ome.tif", BY_SLICE[c::2], description=ome("XYZCT", files, f'UUID="urn:uuid:{c}"'), facts=MICRONS)
tiff("bare.ome.tif", BY_SLICE, description='<OME><BinaryOnly MetadataFile="bare.companion.ome"/></OME>', facts=MICRONS)
with open("bare.companion.ome", "w") as companion:
    companion.write(ome())
tifffile.imwrite(
    refuse("short.ome.tif", "no page for plane 4 of 4"),
    BY_SLICE[:3],
    description=ome(),
    photometric="minisblack",
    metadata=None,
)
# MetaMorph describes one plane, and counts them all in a tag that has the step to each.
tiff("metamorph.stk", ramp("u1"), truncate=True, metadata={}, extratags=[(33629, 5, 2, (4, 1, 4, 1), True)])
patch("metamorph.stk", b'{"shape"', b'{"notes"')
tiff(
    "zeiss.lsm",
    BY_CHANNEL,
    extratags=[(34412, "B", 64, struct.pack("<10i3d", 0, 64, 4, 3, 2, 1, 2, 0, 0, 0, 2e-6, 3e-6, 4e-6), True)],
    facts=MICRONS,
)

make_dicom.write()
make_compressed.write()

with open("expected.json", "w") as out:
    out.write(
        "{\n"
        + ",\n".join(f"{json.dumps(k, ensure_ascii=False)}: {json.dumps(v)}" for k, v in expected.items())
        + "\n}\n"
    )
