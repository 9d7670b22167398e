"""From a user's file or frame to SI columns, and back.

Start at `reading.py`, which takes a table through the rooms in this order:

    formats/   a file's bytes to cells, and a result's cells to bytes
    layouts/   where the table stands among those cells
    frames/    in place of both, for what a Python caller holds in memory
    columns/   which quantity and unit each header names; a header is recognised in `columns/headers.py`
    units/     units and numbers as they are typed, to SI

What comes out is a `Table` (`table.py`). `property_tables.py` reads a fluid's properties by the same road. Nothing is
guessed in silence: an assumption leaves a notice, and an ambiguity that could change a number is refused.
"""
