candidate(a; b).
voter(ann; bob).
prefers(ann,a,b). prefers(ann,b,a).
prefers(bob,a,z).
