"""A cube whose noise-free signal is known."""

import numpy as np
from scipy import ndimage


def mixed_cube(bands=30, rows=48, columns=48, materials=4, seed=0):
    """The signal of fields with sharp edges, each a varying mixture, and the spectra that it is made of."""
    generator = np.random.default_rng(seed)
    spectra = ndimage.gaussian_filter1d(generator.normal(size=(materials, bands)), 1.5)
    spectra = 2000 + 500 * spectra / spectra.std()
    texture = ndimage.gaussian_filter(generator.normal(size=(materials, rows, columns)), (0, 3, 3))
    texture /= texture.std()
    shares = np.exp(texture + 3 * (texture == texture.max(0)))
    return np.tensordot(spectra.T, shares / shares.sum(0), 1), spectra


def noisy(signal, deviation=50, seed=1):
    noise = np.random.default_rng(seed).normal(size=signal.shape)
    return (signal + np.reshape(deviation, (-1, 1, 1)) * noise).astype(np.float32)


def dead_elements(shape, share=0.03, seed=2):
    """Detector elements, each a column of one band."""
    return np.broadcast_to(np.random.default_rng(seed).random((shape[0], 1, shape[2])) < share, shape)
