candidate(a; b; c; d).
voter(1..3).
prefers(1,a,b). prefers(1,b,c). prefers(1,c,d).
prefers(2,a,c). prefers(2,b,c). prefers(2,a,d).
prefers(3,c,a). prefers(3,a,b). prefers(3,a,d).
