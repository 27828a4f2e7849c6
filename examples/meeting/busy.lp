unavailable(p11, (d1; d2; d3)).
unavailable(p22, (d3; d6)).
unavailable(p23, (d1; d4)).
unavailable(p32, (d4; d5; d6)).
