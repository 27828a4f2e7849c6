% Defaults with exceptions, and exceptions to those.
employee(ann; bob; cyd). intern(bob; cyd). long_stay(cyd).

 laptop(X) :- &rule(staff(X)),     employee(X),  not -laptop(X).
-laptop(X) :- &rule(interns(X)),   intern(X),    not  laptop(X).
 laptop(X) :- &rule(long_stay(X)), long_stay(X), not -laptop(X).

&prefer(interns(X), staff(X))     :- employee(X).
&prefer(long_stay(X), interns(X)) :- employee(X).

#show laptop/1. #show -laptop/1.
