% The cheapest trip among those that respect the policy: take the train unless it is on strike.
1 { day(mon; tue) } 1.
strike :- day(tue).

train :- &rule(green), not strike, not plane.
plane :- &rule(fast),  not train.
&prefer(green, fast).

:~ train. [90]
:~ plane, day(mon). [60]
:~ plane, day(tue). [120]

#show day/1. #show train/0. #show plane/0.
