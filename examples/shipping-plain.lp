large(O) :- total(O, T), T >= 50.
heavy(O) :- kilos(O, K), K > 20.
abroad(O) :- to(O, C), C != home.
fee(O, 5) :- total(O, _), not member(O), not large(O), not heavy(O), not abroad(O), not voucher(O).
fee(O, 2) :- member(O), not large(O), not heavy(O), not abroad(O), not voucher(O).
fee(O, 0) :- large(O), not heavy(O), not abroad(O).
fee(O, K) :- heavy(O), kilos(O, K), not abroad(O), not voucher(O).
fee(O, 15 + K) :- abroad(O), kilos(O, K), not voucher(O).
fee(O, 0) :- voucher(O).
