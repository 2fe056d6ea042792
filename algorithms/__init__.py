"""The QGIS layer: parameters in, one call down."""
