order(pen; mug; book; desk; lamp; sofa).
total(pen, 300).    kilos(pen, 1).   to(pen, home).
total(mug, 800).    kilos(mug, 1).   to(mug, home).    member(mug).
total(book, 6000).  kilos(book, 2).  to(book, home).
total(desk, 20000). kilos(desk, 30). to(desk, home).
total(lamp, 7000).  kilos(lamp, 3).  to(lamp, abroad).
total(sofa, 90000). kilos(sofa, 50). to(sofa, abroad). voucher(sofa).
#show fee/2.
