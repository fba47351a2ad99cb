"""Write the DICOM images that hold the ramp. make.py calls this."""

import gzip
import os
import shutil
import struct
from collections.abc import Sequence
from typing import TypedDict

import numpy as np
import pydicom
import pydicom.pixels
from nibabel.nicom import csareader
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

from ramps import FLAT, ORIGIN, SHEARED, SPACED, Directions, Samples, Vector, expect, ramp, refuse


class Placement(TypedDict):
    """The facts that say where a volume is in the patient."""

    space: str
    origin: Vector
    directions: Directions


class Plane(TypedDict):
    """The DICOM elements that orient a slice."""

    ImageOrientationPatient: Vector
    PixelSpacing: Vector


PLANE: Plane = {"ImageOrientationPatient": [0.8, 0.6, 0, -0.6, 0.8, 0], "PixelSpacing": [3, 2]}
IN_PATIENT: Placement = {"space": "LPS", "origin": ORIGIN, "directions": SHEARED}
UPRIGHT: Placement = {**IN_PATIENT, "directions": SHEARED[:2] + [[0, 0, 4]]}
THIN: list[Vector] = SPACED[:2] + [[0, 0, 1]]


def dataset(**elements: object) -> Dataset:
    d = Dataset()
    d.update(elements)
    return d


def at(z: int) -> Vector:
    return [o + z * step for o, step in zip(ORIGIN, SHEARED[2], strict=True)]


def dicom(
    name: str,
    pixels: Samples,
    syntax: str = uid.ExplicitVRLittleEndian,
    bare: bool = False,
    words: bytes | None = None,
    private: Sequence[tuple[int, str, object]] = (),
    **elements: object,
) -> None:
    bits, big = 8 * pixels.itemsize, syntax == uid.ExplicitVRBigEndian
    d = dataset(
        **{
            "SOPClassUID": uid.CTImageStorage,
            "SOPInstanceUID": "1.2.3",
            "SeriesInstanceUID": "1.2.4",
            "Rows": 3,
            "Columns": 4,
            "BitsAllocated": bits,
            "BitsStored": bits,
            "HighBit": bits - 1,
            "PixelRepresentation": int(pixels.dtype.kind == "i"),
            "SamplesPerPixel": 1,
            "PhotometricInterpretation": "MONOCHROME2",
            "ReferencedImageSequence": [dataset(Rows=9, ImagePositionPatient=[9, 9, 9])],
            "PixelData": pixels.astype(pixels.dtype.newbyteorder(">" if big else "<")).tobytes(),
            **elements,
        }
    )
    for tag, kind, value in private:
        d.add_new(tag, kind, value)
    if "FloatPixelData" in d:
        del d.PixelData
    if words:
        d.add_new("PixelData", "OW", words)
    d["ReferencedImageSequence"].is_undefined_length = d.ReferencedImageSequence[
        0
    ].is_undefined_length_sequence_item = True
    d.is_implicit_VR, d.is_little_endian = syntax == uid.ImplicitVRLittleEndian, not big
    if not bare:
        d.preamble = (348).to_bytes(4, "little").ljust(128, b"\0")  # as some scanners write, and as a NIfTI starts
        d.file_meta = FileMetaDataset(dataset(TransferSyntaxUID=syntax))
    os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
    pydicom.dcmwrite(name, d, write_like_original=bare)


def series(folder: str, places: Sequence[int]) -> None:
    for n, z in enumerate(places):
        dicom(f"{folder}/{n}.dcm", ramp("u1")[0], ImagePositionPatient=at(z), **PLANE)


def single_volumes() -> None:
    four = [4, 3, 4]
    syntaxes = (
        uid.ImplicitVRLittleEndian,
        uid.ExplicitVRBigEndian,
        uid.DeflatedExplicitVRLittleEndian,
        uid.ImplicitVRLittleEndian,
    )
    # Each slice has its own scale, and junk above its 12 bits.
    for z, name in enumerate(["b", "10", "a.dcm", "9.IMA"]):
        stored = (ramp("i2", four)[z] - 100 * z) & 0x0FFF | 0x5000
        dicom(
            f"série ct/{name}",
            stored,
            syntaxes[z],
            z == 3,
            BitsStored=12,
            HighBit=11,
            InstanceNumber=-z,
            RescaleSlope=2,
            RescaleIntercept=200 * z - 1024,
            ImagePositionPatient=at(z),
            **PLANE,
        )
    with open("série ct/b", "rb+") as plain:
        zipped = gzip.compress(plain.read(), mtime=0)
        plain.seek(0)
        plain.truncate(plain.write(zipped))
    with open(expect("série ct", four, slope=2, intercept=-1024, **IN_PATIENT) + "/notes.txt", "w") as notes:
        notes.write("no slice\n")
    dicom(
        expect("frames.dcm", slope=0.5, **IN_PATIENT),
        ramp("u2")[::-1],
        NumberOfFrames=2,
        SharedFunctionalGroupsSequence=[
            dataset(
                PlaneOrientationSequence=[dataset(ImageOrientationPatient=PLANE["ImageOrientationPatient"])],
                PixelMeasuresSequence=[dataset(PixelSpacing=PLANE["PixelSpacing"])],
                PixelValueTransformationSequence=[dataset(RescaleSlope=0.5, RescaleIntercept=0)],
            )
        ],
        PerFrameFunctionalGroupsSequence=[
            dataset(PlanePositionSequence=[dataset(ImagePositionPatient=at(z))]) for z in (1, 0)
        ],
    )
    dicom(
        expect("dose.dcm", slope=0.125, **UPRIGHT),
        ramp("u4"),
        NumberOfFrames=2,
        GridFrameOffsetVector=[0, 4],
        DoseGridScaling=0.125,
        ImagePositionPatient=ORIGIN,
        **PLANE,
    )
    dicom(
        expect("spect.dcm", **UPRIGHT),
        ramp("u2"),
        NumberOfFrames=2,
        SpacingBetweenSlices=4,
        PixelSpacing=PLANE["PixelSpacing"],
        DetectorInformationSequence=[
            dataset(ImagePositionPatient=ORIGIN, ImageOrientationPatient=PLANE["ImageOrientationPatient"])
        ],
    )
    dicom(
        expect("colour.dcm", [4, 3, 1], shape=[3], **UPRIGHT),
        ramp("u1", FLAT, 3).transpose(2, 0, 1),
        SamplesPerPixel=3,
        PhotometricInterpretation="RGB",
        PlanarConfiguration=1,
        SliceThickness=4,
        ImagePositionPatient=ORIGIN,
        **PLANE,
    )
    words = ramp("u1", FLAT, 3).transpose(2, 0, 1).ravel().view("<u2")  # whose bytes a big-endian file swaps
    dicom(
        expect("colour-words.dcm", [4, 3, 1], shape=[3], **UPRIGHT),
        ramp("u1"),
        uid.ExplicitVRBigEndian,
        SamplesPerPixel=3,
        PhotometricInterpretation="RGB",
        PlanarConfiguration=1,
        SliceThickness=4,
        ImagePositionPatient=ORIGIN,
        **PLANE,
        words=words.byteswap().tobytes(),
    )
    series(refuse("gap", "a gap of 8.062 between 1.dcm and 2.dcm, among steps of 4.031"), [0, 1, 3, 4])
    series(refuse("two-steps", "the step between slices changes from 4.031 to 8.062 at 2.dcm"), [0, 1, 2, 4, 6])
    for z in range(5):
        dicom(
            f"rounded/{z}.dcm",
            ramp("u1", [4, 3, 5])[z],
            ImagePositionPatient=[10, -20, round(30 + 0.625 * z, 1)],
            **PLANE,
        )
    expect("rounded", [4, 3, 5], space="LPS", origin=ORIGIN, directions=SHEARED[:2] + [[0, 0, 0.625]], unit="mm")
    dicom(
        expect("gated.dcm", shape=[2], **UPRIGHT),
        ramp("u1", components=2).transpose(3, 0, 1, 2),
        NumberOfFrames=4,
        SpacingBetweenSlices=4,
        ImagePositionPatient=ORIGIN,
        **PLANE,
        FrameIncrementPointer=[0x00540070, 0x00540080],
        TimeSlotVector=[1, 1, 2, 2],
        SliceVector=[1, 2, 1, 2],
    )
    region = {"PhysicalUnitsXDirection": 3, "PhysicalUnitsYDirection": 3, "PhysicalDeltaX": 0.2, "PhysicalDeltaY": 0.3}
    dicom(
        expect("cine.dcm", [4, 3, 1], shape=[2], directions=THIN, unit="mm"),
        ramp("u1", FLAT, 2).transpose(2, 0, 1),
        NumberOfFrames=2,
        FrameIncrementPointer=0x00181063,
        FrameTime=33,
        SequenceOfUltrasoundRegions=[
            dataset(**region),
            dataset(**{**region, "PhysicalUnitsXDirection": 4, "PhysicalDeltaX": 9}),
        ],
    )
    dicom(
        refuse("two-scales.dcm", "different scales"),
        ramp("u1")[0],
        SequenceOfUltrasoundRegions=[dataset(**region), dataset(**{**region, "PhysicalDeltaX": 9})],
    )
    dicom(expect("portal.dcm", [4, 3, 1], directions=THIN, unit="mm"), ramp("u1")[0], ImagePlanePixelSpacing=[3, 2])
    dicom(expect("film.dcm", [4, 3, 1], directions=THIN, unit="mm"), ramp("u1")[0], NominalScannedPixelSpacing=[3, 2])


def slice_of(name: str, z: int, volume: int = 0, **elements: object) -> None:
    pixels = ramp("u1", components=4)[z, :, :, volume]
    dicom(name, pixels, uid.ExplicitVRLittleEndian, False, None, (), ImagePositionPatient=at(z), **PLANE, **elements)


def frame_at(z: int, **groups: object) -> Dataset:
    return dataset(PlanePositionSequence=[dataset(ImagePositionPatient=at(z))], **groups)


def several_volumes() -> None:
    """In each of these, the order of the files or frames is not that of the volumes."""
    for n, (z, t) in enumerate([(1, 1), (0, 1), (0, 0), (1, 0)]):
        slice_of(f"times/{n}.dcm", z, t, SOPInstanceUID=f"1.5.{n}", InstanceNumber=9 + 2 * t + z)
        slice_of(f"shuffled/{n}.dcm", z, t, TemporalPositionIdentifier=t + 1, InstanceNumber=3 * z - t)
    shutil.copy("times/1.dcm", expect("times", shape=[2], **IN_PATIENT) + "/copy of 1.dcm")
    expect("times#volume=1", intercept=50, **IN_PATIENT)
    expect("shuffled", shape=[2], **IN_PATIENT)
    for n in range(4):
        slice_of(f"echoes/{n}.dcm", 0, n // 2 + 2 * (n % 2), EchoNumbers=1 + n % 2, InstanceNumber=n, SliceThickness=4)
    expect("echoes", [4, 3, 1], shape=[4], **UPRIGHT)
    for n in range(3):
        slice_of(f"stopped/{n}.dcm", n % 2, n // 2, InstanceNumber=n)
        slice_of(f"twice/{n}.dcm", min(n, 1), SOPInstanceUID=f"1.5.{n}")
    refuse("stopped", "not complete: there are 2 slices at the position of 0.dcm, but 1 at that of 1.dcm")
    for n in 0, 3, 4, 5:
        slice_of(f"spliced/{n}.dcm", n % 2, n // 2, InstanceNumber=n)
    refuse("spliced", "files are missing between 0.dcm and 3.dcm")
    refuse("twice", "1.dcm and 2.dcm are at the same position")
    order = [(1, 1), (0, 0), (1, 0), (0, 1)]
    dicom(
        expect("enhanced.dcm", shape=[2], **IN_PATIENT),
        np.stack([ramp("u1", components=2)[z, :, :, t] for z, t in order]),
        NumberOfFrames=4,
        **PLANE,
        PerFrameFunctionalGroupsSequence=[
            frame_at(z, FrameContentSequence=[dataset(DimensionIndexValues=[1, z + 1, t + 1])]) for z, t in order
        ],
    )
    # The first segment has no frame in the first slice. Frame n has only its pixel n set.
    dicom(
        "segments.dcm",
        ramp("u1"),
        NumberOfFrames=3,
        BitsAllocated=1,
        BitsStored=1,
        HighBit=0,
        PixelData=pydicom.pixels.pack_bits((np.arange(36) % 13 == 0).astype("u1")),
        **PLANE,
        PerFrameFunctionalGroupsSequence=[
            frame_at(z, SegmentIdentificationSequence=[dataset(ReferencedSegmentNumber=n)])
            for z, n in [(1, 1), (0, 2), (1, 2)]
        ],
    )
    # No segment is in the slices 2 and 3.
    dicom(
        "segments-apart.dcm",
        np.ones((3, 3, 4), "u1"),
        NumberOfFrames=3,
        **PLANE,
        PerFrameFunctionalGroupsSequence=[
            frame_at(z, SegmentIdentificationSequence=[dataset(ReferencedSegmentNumber=1)]) for z in (0, 1, 4)
        ],
    )


def csa(**fields: Vector) -> bytes:
    """Return a private header of Siemens. No free tool writes those, but nibabel reads them."""
    header = b"SV10\4\3\2\1" + struct.pack("<2I", len(fields), 77)
    for name, numbers in fields.items():
        header += struct.pack("<64si4s3i", name.encode(), len(numbers), b"IS" if len(numbers) == 1 else b"FD", 0, 4, 77)
        for text in ([f"{x} \0".encode() for x in numbers] + [b""] * 3)[:4]:
            header += struct.pack("<4i", len(text), len(text), 77, len(text)) + text + bytes(-len(text) % 4)
    assert csareader.get_n_mosaic(csareader.read(header)) == fields["NumberOfImagesInMosaic"][0]
    return header


def mosaics() -> None:
    three = [4, 3, 3]
    corner = np.array(ORIGIN) - 2 * np.array(SHEARED[0]) - 1.5 * np.array(SHEARED[1]) + [0, 0, 8]
    header = csa(EchoLinePosition=[32], NumberOfImagesInMosaic=[3], SliceNormalVector=[0, 0, -1])
    for t in 0, 1:
        first, second, third = ramp("u1", three, 2)[..., t]
        dicom(
            f"mosaics/{1 - t}.dcm",
            np.block([[third, second], [first, 0 * first]]),
            private=[(0x00290010, "LO", "OTHER"), (0x00290011, "LO", "SIEMENS CSA HEADER"), (0x00291110, "OB", header)],
            ImageType=["ORIGINAL", "PRIMARY", "M", "MOSAIC"],
            InstanceNumber=t,
            Rows=6,
            Columns=8,
            SliceThickness=3,
            SpacingBetweenSlices=4,
            ImagePositionPatient=corner.round(6).tolist(),
            **PLANE,
        )
    expect("mosaics", three, shape=[2], **UPRIGHT)
    first, second, third = ramp("u1", three)
    dicom(
        expect("mosaic-no-csa.dcm", three, **UPRIGHT),
        np.block([[first, second], [third, 0 * first]]),
        private=[
            (0x00190010, "LO", "SIEMENS MR HEADER"),
            (0x0019100A, "US", 3),
            (0x00510010, "LO", "SIEMENS MR HEADER"),
            (0x0051100A, "SH", "TA 00.04"),
        ],
        ImageType=["ORIGINAL", "PRIMARY", "M", "MOSAIC"],
        Rows=6,
        Columns=8,
        SpacingBetweenSlices=4,
        ImagePositionPatient=(corner - [0, 0, 8]).round(6).tolist(),
        **PLANE,
    )
    dicom(
        refuse("mosaic-stripped.dcm", "has lost its CSA header"),
        np.block([[first, second], [third, 0 * first]]),
        private=[(0x00190010, "LO", "SIEMENS MR HEADER"), (0x0019100A, "US", 3), (0x00191029, "FD", [0, 20, 10])],
        ImageType=["ORIGINAL", "PRIMARY", "M", "MOSAIC"],
        Rows=6,
        Columns=8,
        **PLANE,
    )
    dicom(refuse("anonymous.dcm", "lacks the private elements"), ramp("u1")[0], ImageType=["M", "MOSAIC"], **PLANE)
    dicom(
        expect("uih.dcm", **IN_PATIENT),
        np.hstack(list(ramp("u1")[::-1])),
        private=[
            (0x00650010, "LO", "Image Private Header"),
            (0x00651051, "SQ", [dataset(ImagePositionPatient=at(z)) for z in (1, 0)]),
        ],
        ImageType=["ORIGINAL", "PRIMARY", "M", "VFRAME"],
        Columns=8,
        **PLANE,
    )


def studies() -> None:
    for z in 0, 1:
        slice_of(f"study/a/head/{z}", z, SeriesInstanceUID="1.1", SeriesNumber=7, SeriesDescription="head")
        slice_of(f"study/b/{z}", z, 1, SeriesInstanceUID="1.2", SeriesNumber=7, SeriesDescription="head again")
        slice_of(f"study/b/{z}.dcm", z, 2, SeriesInstanceUID="1.3", SeriesNumber=12)
    dicom("study/DICOMDIR", ramp("u1"), SeriesInstanceUID="1.9")
    index = pydicom.dcmread("study/DICOMDIR")
    del index.PixelData, index.Rows
    index.save_as("study/DICOMDIR")
    refuse("study", "the folder has 3 DICOM series")
    refuse("study#series=7", 'has 2 DICOM series that match "7"')
    refuse("study#series=8", 'has no DICOM series "8"')
    expect("study#series=head", **IN_PATIENT)
    expect("study#series=1.2", intercept=50, **IN_PATIENT)
    expect("study#series=12", intercept=100, **IN_PATIENT)


def colours() -> None:
    one, colour, indices = [4, 3, 1], ramp("u1", FLAT, 3), np.arange(12, dtype="u1")
    names = [f"{c}PaletteColorLookupTable" for c in ("Red", "Green", "Blue")]

    def paletted(name: str, pixels: Samples, descriptor: list[int], key: str, tables: Sequence[Samples]) -> None:
        elements: list[tuple[int, str, object]] = []
        for n, table in zip(names, tables, strict=True):
            elements.append((pydicom.tag.Tag(n + "Descriptor"), "US", descriptor))
            elements.append((pydicom.tag.Tag(key.format(n)), "OW", table.tobytes()))
        dicom(name, pixels, private=elements, PhotometricInterpretation="PALETTE COLOR")

    tables = list(colour.reshape(12, 3).T)
    paletted(expect("palette.dcm", one, shape=[3]), indices + 5, [12, 5, 8], "{}Data", tables)
    # Each row is a value and a line from there. The last row is a copy of the first, and unused.
    lines = [
        np.array([n for row in 200 * t.reshape(3, 4).astype(int) for n in (0, 1, row[0], 1, 3, row[3])] + [2, 2, 0, 0])
        for t in tables
    ]
    segmented = expect("segmented.dcm", one, shape=[3], slope=200)
    paletted(segmented, indices.astype("u2"), [16, 0, 16], "Segmented{}Data", [t.astype("<u2") for t in lines])
    table = dataset()
    table.add_new("LUTDescriptor", "SS", [12, -3, 16])
    table.add_new("LUTData", "OW", (ramp("<u2", FLAT) * 300).tobytes())
    dicom(expect("table.dcm", one, slope=300), np.array([-9, *range(-2, 8), 99], "i2"), ModalityLUTSequence=[table])

    ybr = pydicom.pixels.convert_color_space(colour, "RGB", "YBR_FULL")
    partial = np.round((ybr - np.array([0, 128, 128])) * [219, 224, 224] / 255 + [16, 128, 128]).astype("u1")
    for name, model, pixels in (
        ("ybr.dcm", "YBR_FULL", ybr),
        ("ybr-422.dcm", "YBR_FULL_422", ybr.reshape(-1, 6)[:, [0, 3, 1, 2]]),
        ("ybr-partial.dcm", "YBR_PARTIAL_422", partial.reshape(-1, 6)[:, [0, 3, 1, 2]]),
    ):
        dicom(expect(name, one, shape=[3], tolerance=2), pixels, SamplesPerPixel=3, PhotometricInterpretation=model)
    bits = pydicom.pixels.pack_bits(ramp("u1").ravel() % 2)
    dicom(expect("bits.dcm", modulo=2), indices, NumberOfFrames=2, BitsAllocated=1, BitsStored=1, PixelData=bits)
    dicom(expect("reals.dcm", one, slope=0.25), ramp("f4"), FloatPixelData=(ramp("<f4", FLAT) / 4).tobytes())


def write() -> None:
    single_volumes()
    several_volumes()
    mosaics()
    studies()
    colours()
    for name, syntax, error in ("jpeg.dcm", uid.JPEGLosslessSV1, "truncated"), ("j2k.dcm", uid.JPEG2000, "JPEG 2000"):
        dicom(refuse(name, error), ramp("u1")[0], syntax, PixelData=pydicom.encaps.encapsulate([b"\xff\xd8\xff\xd9"]))
