% Five statutes on each of n topics. The later one wins, but on even topics the first is superior to all. One answer.
statute(1..5*n). topic(S,S\n) :- statute(S). says(S,S\17) :- statute(S).
later(A,B) :- topic(A,T), topic(B,T), A > B.
superior(A,B) :- topic(A,T), topic(B,T), A <= n, B > n, T\2 = 0.
#show rate/2.
%% with defaults
rate(T,R) :- &default(law(S)), topic(S,T), says(S,R).
&unique { rate/2 }.
&prefer(law(A),law(B)) :- &default(posterior), later(A,B).
&prefer(law(A),law(B)) :- &default(superior), superior(A,B).
&prefer(superior,posterior).
%% by hand
beaten(B) :- superior(A,B).
beaten(B) :- later(A,B), not superior(B,A).
rate(T,R) :- topic(S,T), says(S,R), not beaten(S).
