"""All that only the models of formats 1 to 3 need, so that they go on giving their own predictions."""
