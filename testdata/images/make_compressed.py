"""Write the DICOM images in the folder compressed. make.py calls this.

A ramp would reach little of a decoder, so these have noise, edges and flat runs. Each NAME.dcm has a
NAME.raw with its samples, as little-endian int16. For a lossy one they are what its writer's decoder gives.
"""

import os
import struct
import subprocess
import zlib
from collections.abc import Sequence

import imagecodecs
import numpy as np
import pydicom
import pydicom.pixels
from pydicom import uid

from make_dicom import dicom
from ramps import Samples

ROWS, COLUMNS = 13, 22


def texture(bits: int, channels: int = 1, frames: int = 1) -> Samples:
    """Return samples by frame, row, column and channel."""
    noise = np.random.default_rng(bits).integers(0, 2**bits, (frames, ROWS, COLUMNS, channels))
    samples: Samples = noise // 2 ** (bits - 3) + 2 ** (bits - 1) + np.arange(COLUMNS)[:, None]
    samples[:, :4, 15:] = noise[:, :4, 15:]
    samples[:, 2:9, :9] = 7
    samples[:, 9:11] = 2**bits - 1
    return samples.astype("u1" if bits <= 8 else "u2")


def save(name: str, pixels: Samples, syntax: str = uid.ExplicitVRLittleEndian, **elements: object) -> str:
    frames, _, _, channels = pixels.shape
    pixels.astype("<i2").tofile(f"compressed/{name}.raw")
    colour = {"SamplesPerPixel": 3, "PhotometricInterpretation": "RGB", "PlanarConfiguration": 0}
    elements = {
        "Rows": ROWS,
        "Columns": COLUMNS,
        "NumberOfFrames": frames,
        **(colour if channels == 3 else {}),
        **elements,
    }
    dicom(f"compressed/{name}.dcm", pixels, syntax, False, None, (), **elements)
    return f"compressed/{name}.dcm"


def dcmtk(name: str, pixels: Samples, command: str, decoder: str | None = None, **elements: object) -> None:
    path = save(name, pixels, uid.ExplicitVRLittleEndian, **elements)
    subprocess.run([*command.split(), "+un", path, path], check=True)
    if decoder:
        subprocess.run([decoder, path, "decoded.dcm"], check=True)
        decoded = pydicom.dcmread("decoded.dcm")
        pydicom.pixels.apply_modality_lut(decoded.pixel_array, decoded).astype("<i2").tofile(f"compressed/{name}.raw")
        os.remove("decoded.dcm")


def wrap(
    name: str,
    pixels: Samples,
    syntax: str,
    streams: Sequence[bytes],
    parts: int = 1,
    table: bool = True,
    **elements: object,
) -> None:
    save(name, pixels, syntax, PixelData=pydicom.encaps.encapsulate(list(streams), parts, table), **elements)


def cjpeg(name: str, pixels: Samples, bits: int, syntax: str, options: str, **elements: object) -> None:
    header = f"P{5 if pixels.shape[3] == 1 else 6}\n{COLUMNS} {ROWS}\n{2**bits - 1}\n".encode()
    stored = pixels.dtype.newbyteorder(">")
    command = ["cjpeg", "-precision", str(bits), "-optimize", *options.split()]
    stream = subprocess.check_output(command, input=header + pixels.astype(stored).tobytes())
    decoded = np.frombuffer(subprocess.check_output("djpeg", input=stream)[-pixels.nbytes :], stored)
    wrap(name, decoded.reshape(pixels.shape).astype(pixels.dtype), syntax, [stream], 1, True, **elements)


def restarting(pixels: Samples, height: int) -> bytes:
    """Return JPEG-LS with restarts. CharLS only reads those, but each interval is coded as a picture is."""
    strips = [imagecodecs.jpegls_encode(pixels[top : top + height]) for top in range(0, ROWS, height)]
    scans = [s[s.index(b"\xff\xda") : s.rindex(b"\xff\xd9")] for s in strips]
    stream = b"\xff\xd8\xff\xf7" + struct.pack(">HBHH4B", 11, 8, ROWS, COLUMNS, 1, 1, 0x11, 0)
    stream += b"\xff\xdd" + struct.pack(">HH", 4, height) + scans[0]
    stream += b"".join(bytes([0xFF, 0xD0 + n % 8]) + scan[10:] for n, scan in enumerate(scans[1:])) + b"\xff\xd9"
    assert (imagecodecs.jpegls_decode(stream) == pixels).all()
    return bytes(stream)


def write() -> None:
    os.makedirs("compressed", exist_ok=True)
    grey, deep, colour, frames = texture(8), texture(12), texture(8, 3), texture(8, frames=2)
    signed = (texture(16).astype(int) - 2**15).astype("i2")
    twelve = {"BitsStored": 12, "HighBit": 11}

    dcmtk("rle-signed", signed, "dcmcrle")
    dcmtk("rle-colour", colour, "dcmcrle")
    dcmtk("rle-frames", frames, "dcmcrle -ot")
    deflated = [zlib.compress(frame.tobytes(), wbits=-15) for frame in frames]
    wrap("deflated", frames, uid.RLELossless, deflated)
    with open("compressed/deflated.dcm", "rb+") as file:  # pydicom does not know this syntax yet
        content = file.read().replace(b"\x14\x001.2.840.10008.1.2.5\0", b"\x16\x001.2.840.10008.1.2.8.1\0")
        file.seek(0)
        file.write(content)

    for predictor in range(1, 8):
        dcmtk(f"lossless-{predictor}", signed, f"dcmcjpeg +el +sv {predictor}")
    dcmtk("lossless-colour", colour, "dcmcjpeg +e1")
    dcmtk("lossless-signed", (deep.astype("i2") - 2048), "dcmcjpeg +e1", None, **twelve)
    cjpeg("lossless-restarts", deep, 12, uid.JPEGLossless, "-lossless 4,2 -restart 1", **twelve)
    cjpeg("lossless-intervals", colour, 8, uid.JPEGLossless, "-lossless 6 -restart 5")
    streams = [imagecodecs.jpeg8_encode(frame, lossless=True) for frame in frames]
    wrap("fragments-listed", frames, uid.JPEGLosslessSV1, streams, 3)
    wrap("fragments-unlisted", frames, uid.JPEGLosslessSV1, streams, 3, False)

    dcmtk("ls-signed", signed, "dcmcjpls")
    dcmtk("ls-presets", deep, "dcmcjpls +t1 2 +t2 5 +t3 9 +rs 4", None, **twelve)
    dcmtk("ls-near", deep, "dcmcjpls +en +md 3", "dcmdjpls", **twelve)
    for mode, option in ("planes", "+in"), ("lines", "+il"), ("samples", "+is"):
        dcmtk(f"ls-{mode}", colour, f"dcmcjpls +pc {option}")
    dcmtk("ls-near-samples", colour, "dcmcjpls +en +pc +is", "dcmdjpls")
    wrap("ls-restarts", grey, uid.JPEGLSLossless, [restarting(grey[0, :, :, 0], 3)])

    dcmtk("lossy-grey", grey, "dcmcjpeg +eb", "dcmdjpeg")
    dcmtk("lossy-rgb", colour, "dcmcjpeg +eb +cr", "dcmdjpeg")
    dcmtk("lossy-422", colour, "dcmcjpeg +eb +cy +s2", "dcmdjpeg")
    cjpeg("lossy-called-rgb", colour, 8, uid.JPEGBaseline8Bit, "-sample 2x2")
    cjpeg("lossy-12", deep, 12, uid.JPEGExtended12Bit, "-restart 2B", **twelve)
    cjpeg("lossy-12-colour", texture(12, 3), 12, uid.JPEGExtended12Bit, "-sample 1x1", **twelve)
