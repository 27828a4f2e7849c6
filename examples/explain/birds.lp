bird(tweety). penguin(tweety). bird(polly).

 flies(X) :- &rule(birds(X)),    bird(X),    not -flies(X).
-flies(X) :- &rule(penguins(X)), penguin(X), not  flies(X).

&prefer(penguins(X), birds(X)) :- bird(X).

#show flies/1. #show -flies/1.
