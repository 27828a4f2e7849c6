total(pen, 3).    kilos(pen, 1).   to(pen, home).
total(mug, 8).    kilos(mug, 1).   to(mug, home).  member(mug).
total(book, 60).  kilos(book, 2).  to(book, home).
total(desk, 200). kilos(desk, 30). to(desk, home).
total(lamp, 70).  kilos(lamp, 3).  to(lamp, peru).
total(sofa, 900). kilos(sofa, 50). to(sofa, peru). voucher(sofa).
#show fee/2.
