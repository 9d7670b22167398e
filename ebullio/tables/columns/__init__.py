"""From headers to quantities: first each header alone, then those that their neighbours must explain.

quantities         the known columns with their SI units and aliases; add a new spelling here
headers            recognises one header: `HeaderReader.read("q [kW/m2]")`
property_headers   the same two jobs, for a table of a fluid's properties
raw_rows           columns of cells, each with the reading of its header
ambiguous          two columns for one quantity; D_e and D_h; a column of shapes
surfaces           a column of surfaces or samples, read as the rig
modes              columns that count only for burnout, or that betray a flow
named_conditions   conditions in the name of a sheet or a series
unit_checks        values that cannot be SI under a header with no unit
unread             columns that look like inputs and were not recognised
"""
