days(E, 24) :- &default(loyalty), leave(E), years(E, Y), Y >= 3.
&prefer(loyalty, basic).
&prefer(seniority, loyalty).
