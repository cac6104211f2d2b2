"""`python -m pspan.cluster`: mines a reservoir on a Dask cluster. It is a command, and has no Python interface.

`pspan mine` is the coordinator: it sums supports, decides what to ask next and writes the output. This package only
carries each of its requests to one `pspan part` for every part of the reservoir, and carries the replies back.
"""
