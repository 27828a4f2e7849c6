"""The propagator, and the theory object that ties it to a Control."""
