"""The runtime and driver of the Python target, as a package for linters.

Each file depends only on those that the printer lists before it.
"""
