"""Models and fitted constants as versioned data files, with all that older formats need."""
