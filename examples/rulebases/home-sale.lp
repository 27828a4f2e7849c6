% How much gain from the sale of a home is free of tax: 26 U.S. Code, section 121 (a) to (c), for one person.
% Months count within the last five years.
excludes(P)      :- &default(a),  owned(P, O), used(P, U), O >= 24, U >= 24.
limit(P, 250000) :- &default(b1), excludes(P).
-excludes(P)     :- &default(b3), since_last_sale(P, M), M < 24.
limit(P, 500000) :- &default(b4), excludes(P), widowed(P, M), M <= 24, qualified_as_couple(P).

% (c): a move for work or health waives (a)'s periods and (b)(3), and scales the limit down.
months(P, M) :- owned(P, _), M = #min { O : owned(P, O); U : used(P, U); S : since_last_sale(P, S) }.
excludes(P)               :- &default(c), hardship(P), months(P, M), M < 24.
limit(P, 250000 * M / 24) :- &default(c), hardship(P), months(P, M), M < 24.

&unique { limit/2 }.
&prefer(b3, a). &prefer(b4, b1). &prefer(c, b3). &prefer(c, b1).

taxed(P, G - L) :- gain(P, G), limit(P, L), G > L.
taxed(P, G)     :- gain(P, G), not excludes(P).

gain((settled; serial; widow; moved; early), 400000).
owned((settled; serial; widow; moved), 60). used((settled; serial; widow; moved), 36).
owned(early, 12). used(early, 12).
since_last_sale((serial; moved), 12). hardship(moved).
widowed(widow, 10). qualified_as_couple(widow).

#show taxed/2.
