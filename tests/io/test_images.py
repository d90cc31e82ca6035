import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from sdpviz.errors import InputError
from sdpviz.io.images import as_photo, read_image
from sdpviz.io.source import Source

PIXELS = np.zeros((16, 32, 3), np.uint8)
PIXELS[:, :16] = 230


def saved(image, format="PNG", **options):
    buffer = io.BytesIO()
    image.save(buffer, format, **options)
    return Source("photo", buffer.getvalue())


@pytest.mark.parametrize(
    ("format", "mode"),
    [
        *(("PNG", mode) for mode in ("RGB", "RGBA", "L", "LA", "P")),
        *(("JPEG", mode) for mode in ("RGB", "L", "CMYK")),
        *(("TIFF", mode) for mode in ("RGB", "CMYK")),
        *(("BMP", mode) for mode in ("RGB", "P")),
        ("WEBP", "RGB"),
    ],
)
def test_formats_and_modes(format, mode):
    image = Image.fromarray(PIXELS).convert(mode, palette=Image.Palette.ADAPTIVE)
    photo = read_image(saved(image, format))
    assert photo.image.mode == "RGB"
    assert np.abs(np.asarray(photo.image) - PIXELS.astype(int)).max() < 8


@pytest.mark.parametrize(
    ("format", "dtype"), [("PNG", "<u2"), ("TIFF", ">u2"), ("TIFF", "i4"), ("TIFF", "f4")]
)
def test_deep_grey_levels_are_scaled_and_not_clipped(format, dtype):
    photo = read_image(saved(Image.fromarray(np.array([[1000, 2000, 4000]], dtype)), format))
    assert np.asarray(photo.image)[0, :, 0].tolist() == [0, 85, 255]


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF"])
def test_exif_rotation(format):
    exif = Image.Exif()
    exif[0x0112] = 6
    upright = np.asarray(read_image(saved(Image.fromarray(PIXELS), format, exif=exif)).image)
    assert np.abs(upright - np.rot90(PIXELS, -1).astype(int)).max() < 8


@pytest.mark.parametrize(("colour", "backdrop"), [(255, 0), (10, 255)])
def test_transparency_contrasts_with_the_rest_and_survives_a_cut_out(colour, backdrop):
    pixels = np.full((1, 3, 4), colour, np.uint8)
    pixels[..., 3] = 0, 200, 255
    photo = read_image(saved(Image.fromarray(pixels)))
    assert np.asarray(photo.opaque())[0, ::2, 0].tolist() == [backdrop, colour]
    assert np.asarray(photo.cut_out(np.array([[1, 1, 0]])))[0, :, 3].tolist() == [0, 200, 0]


@pytest.mark.parametrize("format", ["PNG", "JPEG", "WEBP", "TIFF", "BMP"])
def test_truncated_files_are_refused(format):
    noise = np.random.default_rng(0).integers(256, size=(40, 40, 3), dtype=np.uint8)
    data = saved(Image.fromarray(noise), format).data
    for length in (0, 20, len(data) // 2):
        with pytest.raises(InputError, match=r"^photo: .*damaged"):
            read_image(Source("photo", data[:length]))


@pytest.mark.parametrize("size", [(10_000, 10_000), (60_000, 60_000), (1_000_000, 1)])
def test_a_huge_image_is_refused_from_its_header(size):
    data = bytearray(saved(Image.new("L", (1, 1))).data)
    data[16:24] = struct.pack(">II", *size)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    with pytest.raises(InputError, match="too large"):
        read_image(Source("photo", bytes(data)))


@pytest.mark.parametrize(
    "given", [[1, 2], np.zeros((0, 3)), np.zeros((2, 2, 5)), [[np.nan]], None, [[1], [1, 2]]]
)
def test_arrays_that_are_no_images(given):
    with pytest.raises(InputError):
        as_photo(given)
