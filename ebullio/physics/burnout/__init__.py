"""When a wall loses its liquid: a film's dryout, water's critical heat flux scaled to any fluid, and a row's margin."""
