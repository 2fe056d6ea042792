"""Each published method against a literal transcription or a known answer."""

import numpy as np
import pytest
from cubes import dead_elements, mixed_cube, noisy
from scipy import linalg, ndimage
from scipy.optimize import nnls

from rastermend.core.hyperspectral.cube import Cube
from rastermend.core.hyperspectral.endmembers import hysime, vertex_components
from rastermend.core.hyperspectral.mnf import fit_mnf, mnf
from rastermend.core.hyperspectral.noise import Moments, noise_deviations
from rastermend.core.hyperspectral.sparse_unmixing import fit_sparse_unmixing, smoothed_spectra, sparse_unmixing
from rastermend.core.hyperspectral.unmixing_denoise import unmixing_denoise
from rastermend.core.messages import RasterMendError
from rastermend.core.scenes.scene import ArrayScene
from support import rmse

SIGNAL, SPECTRA = mixed_cube()
DEVIATIONS = np.linspace(20, 80, 30)
IMAGE = noisy(SIGNAL, DEVIATIONS)
PIXELS = IMAGE.reshape(30, -1).astype(float)


def smoothed(image, widths):
    def blurred(band, width):
        return ndimage.gaussian_filter(band, width, mode="constant", truncate=int(3 * widths.max() + 0.5) / width)

    return np.array([blurred(band, w) / blurred(np.ones_like(band), w) for band, w in zip(image, widths)])


@pytest.mark.parametrize("share", [0, 0.2])
def test_each_bands_noise_is_found(share):
    pixels = np.where(dead_elements(IMAGE.shape, share), np.nan, IMAGE).reshape(30, -1)
    np.testing.assert_allclose(noise_deviations(pixels), DEVIATIONS, rtol=0.1)


def test_a_given_snr_sets_the_noise():
    noise = fit_mnf(ArrayScene(IMAGE), snr=400).noise
    np.testing.assert_allclose((np.mean(PIXELS**2, 1) - noise**2) / noise**2, 400, rtol=1e-3)


def test_mnf_solves_the_generalised_eigenproblem():
    mean = PIXELS.mean(1, keepdims=True)
    transform = linalg.eigh(np.cov(PIXELS), np.diag(noise_deviations(PIXELS) ** 2))[1].T
    components = transform @ (PIXELS - mean)
    components[:-3] = 0
    expected = np.linalg.solve(transform, components) + mean
    np.testing.assert_allclose(mnf(IMAGE, components=3).reshape(30, -1), expected, atol=0.02)


def test_mnf_keeps_the_components_that_there_are():
    assert fit_mnf(ArrayScene(IMAGE)).details["components"] == len(SPECTRA) - 1


@pytest.mark.parametrize("materials", [3, 6])
def test_hysime_counts_the_materials(materials):
    image = noisy(mixed_cube(60, materials=materials)[0], 20)
    assert hysime(Moments.of(image.reshape(60, -1), 0)) == materials


@pytest.mark.parametrize("deviation", [1, 75], ids=["projective", "subspace"])
def test_vca_finds_the_pure_pixels(deviation):
    shares = np.random.default_rng(0).dirichlet(np.full(4, 6), 900)
    shares[:4] = np.eye(4)
    pixels = noisy((shares @ SPECTRA).T[:, None], deviation)[:, 0]
    assert sorted(vertex_components(Moments.of(pixels, 0), 4, 0)) == [0, 1, 2, 3]


def test_unmixing_with_given_spectra_is_non_negative_least_squares(either_path):
    expected = np.array([nnls(SPECTRA.T, pixel)[0] @ SPECTRA for pixel in PIXELS.T[:100]]).T
    np.testing.assert_allclose(unmixing_denoise(IMAGE, spectra=SPECTRA).reshape(30, -1)[:, :100], expected, atol=0.01)


@pytest.mark.parametrize(("spectra", "words"), [(SPECTRA[:, 1:], "29 values"), (SPECTRA * np.nan, "missing values")])
def test_unfit_spectra_are_refused(spectra, words):
    with pytest.raises(RasterMendError, match=words):
        unmixing_denoise(IMAGE, spectra=spectra)


def test_the_dictionary_is_a_seeded_draw_of_distinct_smoothed_pixels():
    scene, widths = ArrayScene(IMAGE), np.linspace(0.5, 1.5, 30)
    cube = Cube.of(scene, None, True, None, 0)
    atoms, others = (smoothed_spectra(scene, cube, widths, 100, seed) for seed in (0, 1))
    distances = np.abs(atoms[:, :, None] - smoothed(IMAGE, widths).reshape(30, -1)).max(1)
    assert distances.min(1).max() < 0.01
    assert len(set(distances.argmin(1))) == 100
    assert not np.allclose(atoms, others)


@pytest.mark.parametrize("band", [None, 7])
def test_sparse_unmixing_follows_equations_3_to_5(band, either_path):
    image = IMAGE[:, :16, :16].astype(float)
    pixels = image.reshape(30, -1)
    atoms = smoothed(image, np.full(30, np.sqrt(2 / np.log(900)))).reshape(30, -1)
    weights = np.ones(30) if band is None else np.abs(np.corrcoef(pixels)[band])
    # A heavy last row, with a slack atom, holds the sum of the abundances to at most 1.
    system = np.block([[weights[:, None] * atoms, np.zeros((30, 1))], [np.full((1, 257), 1e7)]])
    expected = np.array([atoms @ nnls(system, [*weights * y, 1e7], maxiter=9999)[0][:-1] for y in pixels.T[:60]]).T
    restored = sparse_unmixing(image, snr=900, bands=None if band is None else [band]).reshape(30, -1)[:, :60]
    assert rmse(restored, expected, ... if band is None else band) < (4 if band is None else 1)


def test_sparse_unmixing_warns_of_a_band_whose_noise_it_would_fit():
    scene = ArrayScene(noisy(SIGNAL, [5] * 29 + [400]))
    assert "stay: 30." in fit_sparse_unmixing(scene, bands=[3, 29]).warnings[0]
    assert not fit_sparse_unmixing(scene, bands=[3]).warnings
