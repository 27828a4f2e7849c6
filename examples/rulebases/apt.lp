% Which version of a package APT installs, after the manual page apt_preferences(5).
version(P, V) :- offer(P, V, _).
version(P, V) :- installed(P, V).

priority(P, V, 100) :- &default(installed), installed(P, V).
priority(P, V, 500) :- &default(available), offer(P, V, R), R != experimental.
priority(P, V, 1)   :- &default(manual),    offer(P, V, experimental).
priority(P, V, 990) :- &default(target),    offer(P, V, R), target(R).
priority(P, V, N)   :- &default(pin),       pin(P, V, N).
&unique { priority/3 }.
&prefer(pin, target). &prefer(target, available). &prefer(available, installed). &prefer(installed, manual).

% The highest priority wins, then the newest version. A downgrade needs more than 1000.
install(P, V) :- &default(pick(N, V)), priority(P, V, N), N > 0.
-install(P, V) :- priority(P, V, N), installed(P, W), V < W, N <= 1000.
&unique { install/2 }.
% A rank must be a fact, so it cannot rest on priority/3.
level(1; 100; 500; 990). level(N) :- pin(_, _, N).
&rank(pick(N, V), (N, V)) :- level(N), version(_, V).

target(stable).
offer((vim; git; perl; curl), 2, stable). offer((vim; git; perl; curl), 3, testing).
offer(curl, 4, experimental).
installed(vim, 1). installed((git; perl), 3).
pin(perl, 2, 1001). pin(curl, 2, -1).

#show install/2.
