"""One table of sensors: names, band roles, units and quality codes."""
