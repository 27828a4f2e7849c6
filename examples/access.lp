% Access rules: a personal grant beats a team's ban, which beats the open default.
user(ann; bob; cyd). member(bob, contractors). member(cyd, contractors).
file(wiki; payroll).
ban(contractors, payroll). grant(cyd, payroll).

% Rules that share a name form a group with one priority.
 read(U,F) :- &rule(open),     user(U), file(F),       not -read(U,F).
-read(U,F) :- &rule(team),     member(U,T), ban(T,F),  not  read(U,F).
 read(U,F) :- &rule(personal), grant(U,F),             not -read(U,F).

&prefer(personal, team).
&prefer(team, open).

#show -read/2.
#show read(U,payroll) : read(U,payroll).
