% examples/equivalence/access.lp
% Who gets in.
open.
allow :- &rule(staff), staff, open, not deny.
deny  :- &rule(banned), banned, not allow.
allow :- &rule(guest), guest, not deny.
deny  :- &rule(closed), not open.

% A ban beats everything.
&prefer(banned,staff).
&prefer(staff,guest).
&prefer(banned,guest).
