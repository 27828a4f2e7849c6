% Access of n users to 20 files: closed by default, opened by roles and ownership, denied by roles and locks. One answer.
user(1..n). file(1..20). role(U,U\7) :- user(U). inherits(1,0; 2,1; 3,1; 4,2; 5,4; 6,0).
has(U,R) :- role(U,R). has(U,S) :- has(U,R), inherits(R,S).
grants(R,F) :- R = 0..6, file(F), (F+R)\3 = 0. denies(R,F) :- R = 1..6, file(F), (F*R)\11 = 0.
owns(U,U\20+1) :- user(U). locked(U) :- user(U), U\50 = 0.
#show may/2.
%% with defaults
-may(U,F) :- &default(closed), user(U), file(F).
 may(U,F) :- &default(grant), has(U,R), grants(R,F).
-may(U,F) :- &default(deny), has(U,R), denies(R,F).
 may(U,F) :- &default(owner), owns(U,F).
-may(U,F) :- &default(lock), locked(U), file(F).
&prefer(lock,owner). &prefer(owner,deny). &prefer(deny,grant). &prefer(grant,closed).
%% by hand
denied(U,F) :- has(U,R), denies(R,F).
may(U,F) :- has(U,R), grants(R,F), not denied(U,F), not locked(U).
may(U,F) :- owns(U,F), not locked(U).
-may(U,F) :- user(U), file(F), not may(U,F).
