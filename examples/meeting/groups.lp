% Konczak's thesis, Example 39: Monday is d1 to d3, Tuesday d4 to d6.
date(d1; d2; d3; d4; d5; d6).
member((p11; p12; p13), g1).
member((p21; p22; p23), g2).
member((p31; p32), g3).
required(2).
