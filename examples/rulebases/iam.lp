% Whether AWS IAM lets a user act within one account: denied unless allowed, within the caps, and never if denied.
request(U, A) :- user(U), action(A).
says(U, E, A) :- member(U, G), statement(G, E, A).

-may(U, A) :- &default(implicit), request(U, A).
 may(U, A) :- &default(allow),    says(U, allow, A).
-may(U, A) :- &default(boundary), request(U, A), boundary(U, _), not boundary(U, A).
 may(U, A) :- &default(resource), resource_allows(U, A).
-may(U, A) :- &default(scp),      request(U, A), not scp_allows(A).
-may(U, A) :- &default(deny),     says(U, deny, A).
&prefer(allow, implicit). &prefer(boundary, allow). &prefer(resource, boundary).
&prefer(scp, resource). &prefer(deny, resource).

user(ann; bob; cyd). action(read; write; delete).
member(ann, admins). member(bob, (admins; audited)). member(cyd, admins).
statement(admins, allow, (read; write; delete)). statement(audited, deny, write).
scp_allows(read; write).
boundary(cyd, delete). resource_allows((bob; cyd), write).

#show may/2.
