line(10, accept, 22, 22). line(20, drop, 0, 1023). line(30, accept, 0, 65535).
port(22; 23; 8080).

verdict(P, V) :- &default(line(N)), line(N, V, Low, High), port(P), Low <= P <= High.
&unique { verdict/2 }.
&rank(line(N), -N) :- line(N, _, _, _).

#show verdict/2.
