"""What all importers share: archives, limits, XML, cancelling and memory."""

import gzip
import io
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
from deliveries import enmap_zip, landsat_tar, modis_granule, pack
from qgis.core import QgsProcessingException

from rastermend.pipeline.read import archives, documents
from support import read, write

BUILDERS = {"importlandsat": landsat_tar, "importmodis": modis_granule, "importenmap": enmap_zip}


def everything_in(folder):
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


@pytest.mark.parametrize("kind", ["tar", "zip"])
def test_nothing_is_unpacked_outside_the_work_folder(run, tmp_path, kind):
    scene, place = landsat_tar(tmp_path), tmp_path / "a" / "b"
    place.mkdir(parents=True)
    names = ["../one_B1.TIF", "../../two_B1.TIF", f"{tmp_path}/three_B1.TIF", "..\\four_B1.TIF", "C:five_B1.TIF"]
    path = pack(tmp_path / f"scene.{kind}", scene.folder)
    if kind == "zip":
        with zipfile.ZipFile(path, "a") as archive:
            for name in names:
                archive.writestr(name, "x")
    else:
        with tarfile.open(path, "a") as archive:
            link = tarfile.TarInfo("link")
            link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
            archive.addfile(link)
            for name in (*names, "link/six_B1.TIF"):
                archive.addfile(tarfile.TarInfo(name), io.BytesIO())
    before = set(everything_in(tmp_path))
    run("importlandsat", INPUT=path, OUTPUT=str(place / "stack.tif"))
    assert set(everything_in(tmp_path)) - before == {place / "stack.tif"}


def test_a_link_in_an_archive_is_not_followed(run, tmp_path):
    scene = landsat_tar(tmp_path)
    band = scene.folder / f"{scene.product}_B1.TIF"
    band.symlink_to(band.rename(tmp_path / "private.tif"))
    with pytest.raises(QgsProcessingException, match=r"B1\.TIF is missing"):
        run("importlandsat", INPUT=pack(tmp_path / "scene.tar", scene.folder))


def test_the_files_that_macos_adds_are_ignored(run, tmp_path):
    scene = landsat_tar(tmp_path)
    (scene.folder / f"._{scene.mtl.name}").write_bytes(b"\0\5\26\7")
    for source in (pack(tmp_path / "scene.zip", scene.folder), str(scene.folder)):
        assert read(run("importlandsat", INPUT=source)["OUTPUT"]).shape == scene.truth.shape


@pytest.mark.parametrize("kind", ["tar", "tar.gz", "zip"])
@pytest.mark.parametrize("share", [0, 0.4, 0.9])
def test_a_truncated_archive_is_named(run, tmp_path, kind, share):
    path = Path(pack(tmp_path / f"scene.{kind}", landsat_tar(tmp_path).folder))
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    before = everything_in(tmp_path)
    with pytest.raises(QgsProcessingException, match=rf"scene\.{kind}.*truncated"):
        run("importlandsat", INPUT=str(path))
    assert everything_in(tmp_path) == before


def test_a_tar_that_is_cut_between_two_files_is_not_taken_for_whole(run, tmp_path):
    path = Path(landsat_tar(tmp_path).path)
    with tarfile.open(path) as archive:
        end = archive.getmembers()[-1].offset
    path.write_bytes(path.read_bytes()[:end])
    with pytest.raises(QgsProcessingException, match="truncated"):
        run("importlandsat", INPUT=str(path))


def test_a_wrong_checksum_is_noticed(run, tmp_path):
    path = Path(landsat_tar(tmp_path, collection=1).path)
    content = bytearray(path.read_bytes())
    content[-6] ^= 1
    path.write_bytes(content)
    with pytest.raises(QgsProcessingException, match="damaged"):
        run("importlandsat", INPUT=str(path))


def test_an_archive_past_the_limits_is_refused(run, tmp_path):
    with zipfile.ZipFile(tmp_path / "many.zip", "w") as archive:
        for number in range(archives.MOST_MEMBERS + 1):
            archive.writestr(str(number), "")
    huge = tarfile.TarInfo("scene_B1.TIF")
    huge.size = archives.MOST_BYTES + 1
    (tmp_path / "huge.tar").write_bytes(huge.tobuf(tarfile.GNU_FORMAT))
    for name in ("many.zip", "huge.tar"):
        with pytest.raises(QgsProcessingException, match=f"{name} is past the limit of 2,000 files or 20 GB"):
            run("importlandsat", INPUT=str(tmp_path / name))


def test_a_compressed_gap_mask_counts_towards_the_limit(run, tmp_path, monkeypatch):
    scene = landsat_tar(tmp_path, collection=1)
    next(scene.folder.glob("gap_mask/*B1*")).write_bytes(gzip.compress(bytes(3_000_000)))
    monkeypatch.setattr(archives, "MOST_BYTES", 2_000_000)
    with pytest.raises(QgsProcessingException, match=r"GM_B1\.TIF\.gz is past the limit"):
        run("importlandsat", INPUT=str(scene.mtl))


def test_an_oversized_header_or_another_compression_is_refused(run, tmp_path):
    with tarfile.open(tmp_path / "scene.tar.gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("x" * 3_000_000))
    with pytest.raises(QgsProcessingException, match="oversized header"):
        run("importlandsat", INPUT=str(tmp_path / "scene.tar.gz"))
    with zipfile.ZipFile(tmp_path / "scene.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("scene_MTL.txt", "")
    with pytest.raises(QgsProcessingException, match="unusually compressed"):
        run("importlandsat", INPUT=str(tmp_path / "scene.zip"))


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ELEMENTS"])
def test_metadata_past_the_limits_is_refused(run, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(documents, limit, 100)
    with pytest.raises(QgsProcessingException, match="past the limit for metadata"):
        run("importenmap", INPUT=enmap_zip(tmp_path).path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("external", [False, True])
@pytest.mark.parametrize("algorithm", ["importlandsat", "importenmap"])
def test_xml_entities_are_not_expanded(run, tmp_path, algorithm, external, encoding):
    delivery = BUILDERS[algorithm](tmp_path)
    path = delivery.metadata if algorithm == "importenmap" else delivery.mtl.with_suffix(".xml")
    (tmp_path / "entity.txt").write_text("20")
    entity = f'SYSTEM "{(tmp_path / "entity.txt").as_uri()}"' if external else '"20"'
    text = path.read_text().replace("?>", f"?><!DOCTYPE root [<!ENTITY century {entity}>]>")
    path.write_bytes(text.replace(">20", ">&century;").encode(encoding))
    with pytest.raises(QgsProcessingException, match="DOCTYPE or entities"):
        run(algorithm, INPUT=str(path))


def test_the_wrong_download_is_explained(run, tmp_path):
    with pytest.raises(QgsProcessingException, match="holds no MTL file"):
        run("importlandsat", INPUT=enmap_zip(tmp_path).path)
    scene = landsat_tar(tmp_path / "both")
    for algorithm in ("importenmap", "importsentinel2", "importmodis"):
        with pytest.raises(QgsProcessingException, match=r"is of Landsat 7.*importlandsat"):
            run(algorithm, INPUT=scene.path)
    landsat_tar(tmp_path / "both", 8)
    with pytest.raises(QgsProcessingException, match="several products"):
        run("importlandsat", INPUT=pack(tmp_path / "both.tar", tmp_path / "both"))
    for algorithm in BUILDERS:
        with pytest.raises(QgsProcessingException, match="There is no file"):
            run(algorithm, INPUT=str(tmp_path / "absent.tar"))
        with pytest.raises(QgsProcessingException, match=r"band\.tif"):
            run(algorithm, INPUT=write(tmp_path / "band.tif", np.ones((5, 5), np.uint8)))


@pytest.mark.parametrize("step", ["Unpacking", "Writing the geolocation", "Looking for", "Writing 6", "Writing 7"])
def test_cancelling_leaves_nothing_and_keeps_an_earlier_output(run, log, tmp_path, step):
    algorithm = {"Unpacking": "importlandsat", "Writing 6": "importlandsat", "Looking for": "importenmap"}.get(
        step, "importmodis"
    )
    source, output = BUILDERS[algorithm](tmp_path).path, tmp_path / "stack.tif"
    output.write_text("earlier")
    before = everything_in(tmp_path)
    log.pushInfo = lambda text: log.cancel() if text.startswith(step) else None
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(algorithm, INPUT=source, OUTPUT=str(output))
    assert everything_in(tmp_path) == before


def test_a_full_disk_while_unpacking_is_not_blamed_on_the_download(run, tmp_path, monkeypatch):
    source = landsat_tar(tmp_path).path

    def full_for_writing(path, mode):
        if "w" in mode:
            raise OSError(28, "No space left on device")
        return open(path, mode)

    monkeypatch.setattr(archives, "open", full_for_writing, raising=False)
    before = everything_in(tmp_path)
    with pytest.raises(QgsProcessingException, match="Free some disk space"):
        run("importlandsat", INPUT=source)
    assert everything_in(tmp_path) == before


def test_memory_stays_below_half_the_size_of_the_stack(run, tmp_path):
    scene = landsat_tar(tmp_path, 8)
    band = np.ones((3000, 3000), np.uint16)
    content = Path(write(tmp_path / "band.tif", band, options=["COMPRESS=PACKBITS", "TILED=YES"])).read_bytes()
    for path in scene.folder.glob("*.TIF"):
        path.write_bytes(content)
    source = pack(tmp_path / "scene.tar", scene.folder)
    tracemalloc.start()
    try:
        run("importlandsat", INPUT=source, CREATION_OPTIONS="COMPRESS=NONE")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3 * band.nbytes
