"""The guided estimator that scenes, series and cubes share."""
