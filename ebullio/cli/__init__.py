"""The command line, with one module for each command. It parses and prints, and leaves the work to `api/`.

Every command's module is imported at start-up. What only its work needs is therefore imported inside its function.
"""
