"""The terms of a model, its domain and its intervals. `curve` adds the terms together."""
