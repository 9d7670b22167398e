"""Saturated flow boiling. Each formula takes a `Flow`, and gives h = q/(T_wall − T_sat) in W/(m² K)."""

MODULES = (
    "general",
    "shah",
    "steiner",
    "small_channels",
    "tubes",
    "aglar",
    "pattern_models",
    "dry_wall",
    "consensus",
)  # in the order in which they are listed
