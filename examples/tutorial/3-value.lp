days(E, 20)         :- &default(basic),     leave(E).
days(E, 20 + Y / 2) :- &default(seniority), leave(E), years(E, Y), Y >= 10.
&unique { days/2 }.
&prefer(seniority, basic).
#show days/2.
