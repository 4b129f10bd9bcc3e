"""The runtime and driver of the Python target, as a package for linters."""
