% From rest and apart, make gear 2 turn without its motor.
:- holds(motor(_,0)).
:- holds(connected(0)).
:- holds(motor(2,_)).
:- not holds(turning(2,steps)).
