train :- &rule(green), not booked(plane).
plane :- &rule(fast),  not booked(train).
booked(train) :- train.
booked(plane) :- plane.
&prefer(green, fast).

#show train/0. #show plane/0.
