unavailable(p31, (d1; d2; d3)).
