layer(system, 1). layer(user, 2). layer(project, 3).
set(system, editor, vi). set(system, home, opt). set(system, log, var).
set(user, editor, nano).
set(project, log, under(H)) :- value(home, H).

value(Key, V) :- &default(Layer), set(Layer, Key, V).
&unique { value/2 }.
&rank(Layer, N) :- layer(Layer, N).

#show value/2.
