"""Methods on arrays. An image is (bands, rows, columns); a mask is True where data is missing."""
