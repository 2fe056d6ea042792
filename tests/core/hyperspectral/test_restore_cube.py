import numpy as np
import pytest
from cubes import dead_elements, mixed_cube, noisy
from scipy import ndimage

from rastermend.core.hyperspectral.grain import Grain
from rastermend.core.hyperspectral.mnf import mnf
from rastermend.core.hyperspectral.noise import Moments
from rastermend.core.hyperspectral.patch_filter import wiener_gains
from rastermend.core.hyperspectral.restore_cube import fit_restore_cube, restore_cube
from rastermend.core.hyperspectral.subspace import Subspace
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.window import Window
from support import rmse

SIGNAL = mixed_cube(40, 64, 64, materials=6)[0]
IMAGE = noisy(SIGNAL, 150)
RESAMPLED_NOISE = 2 * ndimage.uniform_filter(IMAGE - SIGNAL, (0, 2, 2), mode="wrap")


def test_dead_cells_get_their_gaussian_conditional_mean():
    generator = np.random.default_rng(0)
    axes = np.linalg.qr(generator.normal(size=(12, 3)))[0]
    subspace = Subspace(generator.normal(size=12), generator.uniform(1, 3, 12), axes, np.array([50, 9, 0.5]))
    covariance = subspace.loadings * subspace.variances @ subspace.loadings.T + np.diag(subspace.noise**2)
    pixels = np.where(generator.random((12, 20)) < 0.3, np.nan, generator.normal(0, 5, (12, 20)))
    for pixel, completed in zip(pixels.T, subspace.completed(pixels).T):
        seen = ~np.isnan(pixel)
        pull = np.linalg.solve(covariance[np.ix_(seen, seen)], (pixel - subspace.mean)[seen])
        np.testing.assert_allclose(completed, subspace.mean + covariance[:, seen] @ pull, atol=1e-9)


def test_the_gains_are_those_an_oracle_would_choose():
    generator = np.random.default_rng(0)
    signal = generator.normal(size=(1200, 300)) * np.sqrt([20, 4, 1.5] + [0] * 297)
    samples = signal + generator.normal(size=signal.shape)
    values, vectors = np.linalg.eigh(samples.T @ samples / 1200)
    truth = signal.T @ signal / 1200
    along = np.einsum("ik,ij,jk->k", vectors, truth, vectors)
    np.testing.assert_allclose(wiener_gains(values, 1200)[0], along / (along + 1), atol=0.06)


def test_it_beats_mnf_at_field_edges_too():
    edges = ndimage.morphological_gradient(SIGNAL[0], 3) > 200
    ours, theirs = restore_cube(IMAGE), mnf(IMAGE)
    assert rmse(ours, SIGNAL) < 0.85 * rmse(theirs, SIGNAL)
    assert rmse(ours[:, edges], SIGNAL[:, edges]) < 0.9 * rmse(theirs[:, edges], SIGNAL[:, edges])


@pytest.mark.parametrize(("noise", "beside"), [(IMAGE - SIGNAL, 0), (RESAMPLED_NOISE, 0.5)])
def test_the_grain_of_the_noise_is_measured(noise, beside):
    image = SIGNAL + noise
    grain = Grain.of(Moments.of(image.reshape(40, -1), 0).subspace(), [image])
    line = [0, beside, 1, beside, 0]
    np.testing.assert_allclose(grain.correlation, np.outer(line, line), atol=0.04)


def test_resampled_noise_is_not_taken_for_detail():
    image = SIGNAL + RESAMPLED_NOISE
    assert rmse(restore_cube(image), SIGNAL) < 0.9 * rmse(mnf(image, components=5), SIGNAL)


@pytest.mark.parametrize("deviation", [30, 150])
def test_standard_errors_cover_the_signal_and_rank_the_errors(deviation):
    dead = dead_elements(SIGNAL.shape)
    scene = ArrayScene(noisy(SIGNAL, deviation * np.linspace(0.5, 2, 40)), dead)
    prediction = fit_restore_cube(scene).predict(scene.read(scene.layout.extent))
    misses = np.abs(prediction.values - SIGNAL)
    for cells in (dead, ~dead):
        assert 0.85 < np.mean((misses < 1.645 * prediction.error)[cells]) < 0.97
    doubtful = prediction.error > np.median(prediction.error)
    assert misses[doubtful].mean() > 1.2 * misses[~doubtful].mean()


def test_pixels_missing_in_all_bands_have_errors_that_grow_into_the_hole():
    hole = np.zeros(SIGNAL.shape[1:], bool)
    hole[8:24, 8:24] = hole[40:43] = hole[:, 50] = True
    scene = ArrayScene(IMAGE, hole)
    errors = fit_restore_cube(scene).predict(scene.read(scene.layout.extent)).error
    assert 0.85 < np.mean((np.abs(restore_cube(IMAGE, hole) - SIGNAL) < 1.645 * errors)[:, hole]) < 0.98
    assert (errors[:, 15, 15] > errors[:, 8, 15]).all()


def test_components_too_many_for_the_patch_filter_are_kept():
    generator = np.random.default_rng(0)
    signal = np.tensordot(generator.normal(0, 30, (200, 60)), generator.normal(size=(60, 32, 48)), 1)
    assert rmse(restore_cube(noisy(signal, 10)), signal) < 7


def test_a_material_in_a_single_pixel_survives():
    image, bump = noisy(SIGNAL, 30), 300 * np.sin(np.arange(40) * 2.1)
    image[:, 20, 30] += bump
    assert (restore_cube(image) - SIGNAL)[:, 20, 30] @ bump > 0.8 * bump @ bump


def test_a_tile_with_its_halo_matches_the_whole_scene():
    mask = dead_elements(SIGNAL.shape).copy()
    mask[:, 18:22, 30:34] = True
    scene = ArrayScene(IMAGE, mask)
    model, window = fit_restore_cube(scene), Window(20, 16, 16, 16)
    tile = scene.read(window, model.halo)
    whole, part = model.predict(scene.read(scene.layout.extent)), model.predict(tile)
    np.testing.assert_allclose(part.values[tile.core], whole.values[window.index], atol=0.05)
    np.testing.assert_allclose(part.error[tile.core], whole.error[window.index], atol=0.05)
