% Searches for a set X, and a subset Y, on which programs 1 and 2 differ.
%
% atom(A)  conflict(A,B)         A and B are an atom and its classical negation
% rule(R,S,I)                    R belongs to program S, and stands in the statement I
% head(R,A)  choice(R)           barred(R,N): the bounds of a choice exclude N true atoms
% body(R,I,Sign,A)               the literal I, with the sign pos, neg or double
% named(R,N)  over(S,I,N,M)      the statement I of program S puts the name N above M
%                                For an aggregate, A is no atom, and rules for there(A) and here(A) are given.
% semantics(d;w;b)               none without priorities
% optional(I)                    the external off(I) takes I out of its program

#defined atom/1. #defined conflict/2. #defined rule/3. #defined head/2. #defined choice/1.
#defined barred/2. #defined body/4. #defined named/2. #defined over/4. #defined semantics/1.
#defined optional/1.
#external off(I) : optional(I).

other(1,2; 2,1).
{ x(A) } :- atom(A).
{ y(A) } :- x(A).
:- conflict(A,B), x(A), x(B).

% On request, Y lacks one atom at most. The witness then needs no ring.
#external narrow.
:- narrow, 2 { x(A) : not y(A), atom(A) }.

% Here-and-there.
there(A) :- x(A).
here(A)  :- y(A).
unsupported(R) :- body(R,I,(pos;double),A), not off(I), not there(A).
blocked(R)     :- body(R,I,neg,A), not off(I), there(A).
applied(R)     :- rule(R,_,I), not off(I), not unsupported(R), not blocked(R).
lacking(R)     :- body(R,I,pos,A), not off(I), not here(A).

breaks(model,R)  :- applied(R), not choice(R), not x(A) : head(R,A).
breaks(model,R)  :- applied(R), barred(R,N), N { x(A) : head(R,A) } N.
breaks(reduct,R) :- applied(R), not lacking(R), not choice(R), not y(A) : head(R,A).
breaks(reduct,R) :- applied(R), not lacking(R), choice(R), head(R,A), x(A), not y(A).

% What a sequence can place once Y is derived (the stage y), and under B also in the long run.
stage(y)   :- semantics(_).
stage(end) :- semantics(b).
derived(S,T,A)   :- other(S,_), stage(T), y(A).
derived(S,end,A) :- fires(R,end), rule(R,S,_), head(R,A).

settled(R,T) :- stage(T), rule(R,_,I), off(I).
settled(R,T) :- stage(T), unsupported(R).
settled(R,T) :- rule(R,S,_), body(R,I,neg,A), not off(I), derived(S,T,A).
settled(R,y) :- stage(y), applied(R), not lacking(R).
settled(R,y) :- semantics(w), head(R,A), y(A).
settled(R,T) :- semantics(b), stage(T), head(R,A), x(A).

name(S,N) :- over(S,_,N,_).
name(S,M) :- over(S,_,_,M).
passed(S,T,I,N) :- over(S,I,N,_), stage(T), off(I).
passed(S,T,I,N) :- over(S,I,N,_), placed(S,T,N).
maximal(S,T,M)  :- name(S,M), stage(T), passed(S,T,I,N) : over(S,I,N,M).
placed(S,T,N)   :- maximal(S,T,N), settled(R,T) : named(R,N), rule(R,S,_).

fires(R,T) :- applied(R), settled(R,T), rule(R,S,_), maximal(S,T,N) : named(R,N).
breaks(sequence,R) :- fires(R,y), head(R,A), not y(A).

broken(K,S) :- breaks(K,R), rule(R,S,_).

% Program S breaks what the other keeps. The question `any` asks for a model of program S.
{ ask((any;model;reduct;sequence),S) : other(S,_) } = 1.
:- ask(any,S), broken(model,S).
:- ask(K,S), K != any, other(S,O), broken(K,O).
:- ask((reduct;sequence),_), broken(model,_).

% Blaming one rule at a time refutes most of them at once.
{ culprit(R) : rule(R,S,_) } = 1 :- ask(K,S), K != any.
:- culprit(R), ask(K,_), not breaks(K,R).
#heuristic ask(K,S) : K = (any;model;reduct;sequence), other(S,_). [2,true]
#heuristic culprit(R) : rule(R,_,_). [1,true]
% A small X makes a short witness.
#heuristic x(A) : atom(A). [-1,sign]

% Under B an added rule derives its head at once. So the facts Y must suffice for X to be an answer
% set, and for program S to derive all of it.
founded(S,A) :- semantics(b), other(S,_), y(A).
founded(S,A) :- semantics(b), applied(R), rule(R,S,_), head(R,A), met(R,I) : body(R,I,pos,_).
met(R,I)     :- semantics(b), body(R,I,pos,_), off(I).
met(R,I)     :- rule(R,S,_), body(R,I,pos,A), founded(S,A).
:- semantics(b), ask(sequence,S), x(A), not founded(S,A).
:- semantics(b), ask(sequence,S), x(A), not derived(S,end,A).

#show x/1. #show y/1. #show ask/2. #show culprit/1.
