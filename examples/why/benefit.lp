% Section 1: a child under 18 is entitled.
 entitled(C) :- &default(minor), age(C,A), A < 18.
% Section 2: so is a student under 25.
 entitled(C) :- &default(student), age(C,A), studies(C), A < 25.
% Section 3: no child who earns over 8,000 is.
-entitled(C) :- &default(earner), income(C,I), I > 8000.

&prefer(earner, student).
