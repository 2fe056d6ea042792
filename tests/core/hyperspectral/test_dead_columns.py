import numpy as np
import pytest
from cubes import mixed_cube, noisy

from rastermend.core.hyperspectral.dead_columns import find_dead_columns
from rastermend.core.scenes.scene import ArrayScene
from support import ROOT, read

IMAGE = noisy(mixed_cube(rows=64, columns=64)[0])


def found_in(image):
    found = find_dead_columns(ArrayScene(image))
    return {(kind, *map(int, place)) for kind, mask in found.items() for place in np.argwhere(mask)}


def real_cube(name):
    path = ROOT.parent / "shared" / "data" / "scenes" / name
    if not path.exists():
        pytest.skip("needs the real cubes")
    return read(path).astype(np.float32)


def test_each_kind_is_found_and_named():
    image = IMAGE.copy()
    image[3, :, 0] = image[5, :, 20:23] = 0
    image[10, :, 40] = image[10, :, 40].mean()
    image[17, :, 63] = 60_000
    image[22, :, 9] += 1500
    image[26, :, 50] *= 0.3
    dead = {("dead", 3, 0), ("dead", 5, 20), ("dead", 5, 21), ("dead", 5, 22), ("dead", 26, 50)}
    assert found_in(image) == dead | {("stuck", 10, 40), ("hot", 17, 63), ("hot", 22, 9)}


def test_roads_water_cloud_spikes_and_declared_gaps_are_no_defects():
    image = IMAGE.copy()
    image[:, :, 30] += 1500
    image[20:, :, :12] = 0
    image[:, :20, 45:] = 9000
    image[7, 33, 40] = 60_000
    image[9, :, 25] = image[12] = np.nan
    assert not found_in(image)


@pytest.mark.parametrize("name", ["jasper_ridge.tif", "salinas_a.tif", "enmap_berlin.bsq"])
def test_a_real_cube_has_none_until_some_are_killed(name):
    image = real_cube(name)
    assert not found_in(image)
    assert not found_in(image.swapaxes(1, 2))
    killed = np.random.default_rng(0).random((len(image), image.shape[2])) < 0.01
    found = {place[1:] for place in found_in(np.where(killed[:, None], 0, image))}
    assert found == set(map(tuple, np.argwhere(killed).tolist()))
