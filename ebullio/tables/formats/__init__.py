"""From a file's bytes to its cells, and back. Nothing here knows what a header means.

Where a choice needs that knowledge, as of a delimiter or a sheet, the caller passes in a function that rates rows.

    delimited_text   CSV and its kin, in any usual encoding
    workbooks        xlsx, xls and ods, and which sheets are read
    cell_details     what a workbook shows besides values: percent signs, errors, merged cells
    parquet_json     the formats whose columns come named and typed
    writing          every format of output
"""
