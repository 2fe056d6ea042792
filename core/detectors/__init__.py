"""Methods for one damaged band beside whole ones."""
