-leave(E) :- &default(interns),   intern(E).
 leave(E) :- &default(long_stay), intern(E), years(E, Y), Y >= 1.
&prefer(interns, handbook).
&prefer(long_stay, interns).
