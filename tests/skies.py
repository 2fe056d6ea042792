"""Farmland in reflectance, and clouds whose place and shadow are known."""

import numpy as np
from scipy import ndimage

SIX = ("blue", "green", "red", "nir", "swir1", "swir2")
SPECTRA = {
    "crop": (0.03, 0.06, 0.035, 0.42, 0.19, 0.08),
    "soil": (0.08, 0.12, 0.16, 0.26, 0.33, 0.26),
    "cloud": (0.55, 0.54, 0.55, 0.6, 0.46, 0.34),
    "snow": (0.85, 0.84, 0.82, 0.72, 0.07, 0.06),
    "flood": (0.04, 0.055, 0.045, 0.03, 0.01, 0.005),
    "burn": (0.035, 0.04, 0.05, 0.08, 0.15, 0.16),
    "harvest": (0.12, 0.17, 0.24, 0.34, 0.42, 0.3),
    "beach": (0.26, 0.35, 0.44, 0.52, 0.62, 0.55),
    "roof": (0.6, 0.62, 0.63, 0.62, 0.55, 0.45),
}
CAST = (-18, -12)


def spectrum(name):
    return np.array(SPECTRA[name], np.float32)[:, None, None]


def farmland(side=160, date=0):
    """Fields that change a little from date to date."""
    fields = (side // 10 + 1,) * 2
    green = np.random.default_rng(0).uniform(0.1, 0.9, fields) + np.random.default_rng(date).normal(0, 0.03, fields)
    green = np.kron(green, np.ones((10, 10)))[:side, :side]
    noise = np.random.default_rng(date).normal(0, 0.002, (6, side, side))
    return (green * spectrum("crop") + (1 - green) * spectrum("soil") + noise).astype(np.float32)


class Sky:
    """Soft clouds. `cloud` and `shadow` are beyond doubt, and `clear` is well away from both."""

    def __init__(self, side=160, seed=0, share=0.1):
        field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(side + 30, side + 30)), 8)
        whole = np.clip((field - np.quantile(field[:side, :side], 1 - share)) / field.std() * 1.5, 0, 1)
        self.opacity, self.shade = whole[:side, :side], np.minimum(3 * whole[-CAST[0] :, -CAST[1] :][:side, :side], 1)
        self.cloud, self.shadow = self.opacity > 0.2, (self.shade > 0.7) & (self.opacity == 0)
        self.clear = ~ndimage.binary_dilation((self.opacity > 0) | (self.shade > 0), iterations=6)

    def over(self, ground):
        lit = ground * (1 - self.shade * np.array([0.5, 0.6, 0.65, 0.72, 0.78, 0.8])[:, None, None])
        return (lit + self.opacity * (spectrum("cloud") - lit)).astype(np.float32)


def ndvi(image):
    return ((image[3] - image[2]) / (image[3] + image[2]))[None]
