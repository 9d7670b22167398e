"""Training: each part is fitted, tried on rigs or curves held out, and keeps the weight that its gain justifies."""
