"""The one definition of every option. A name is upper case in QGIS, lower case in Python, hyphenated in the shell."""
