"""The real network of ukis-csmask."""

import numpy as np
import pytest
from scipy import special
from skies import SIX, Sky, farmland

from rastermend.core.examine.clouds import network
from rastermend.core.examine.clouds.finder import ArrayViews, learn_clouds
from rastermend.core.examine.clouds.pictures import picture_of

pytest.importorskip("onnxruntime")
csmask = pytest.importorskip("ukis_csmask.mask")
SKY = Sky(256)
IMAGE = SKY.over(farmland(256))[:4]


def test_its_models_are_run_as_its_own_class_runs_them():
    image = np.moveaxis(IMAGE, 0, -1).copy()
    theirs = csmask.CSmask(image, list(SIX[:4]), "l2a", intra_op_num_threads=1)
    # Its class goes on to blend padded tiles. This image is one tile.
    (scores,) = theirs.session.run(None, {theirs.input_names: np.moveaxis(theirs.img, -1, 0)[None]})
    picture = picture_of(SIX[:4], IMAGE.copy(), np.zeros((256, 256), np.uint8), 1, np.zeros(4, np.float32))
    chances = network.probabilities("model_4b_l2a", picture)
    assert chances.max() > 0.5 and abs(chances - special.softmax(scores[0], 0)[1:]).max() < 1e-3


def test_it_joins_in_and_gaps_are_no_shadows():
    image = IMAGE[:, :200].copy()
    image[:, 100:104] = np.nan
    views = ArrayViews([image], [SIX[:4]])
    finder = learn_clouds(views, [0])
    covered = finder.find(views, views.extent)[0] > 0
    assert finder.details["model"] == "model_4b_l2a" and not any("snow" in text for text in finder.warnings)
    assert covered[SKY.cloud[:200] & (image[0] > 0)].mean() > 0.9 and covered[SKY.clear[:200]].mean() < 0.05


def test_the_model_follows_the_bands_and_the_level():
    assert [network.model_for(SIX[:5], 0.01), network.model_for(SIX, 0.09)] == ["model_4b_l2a", "model_6b_l1c"]
