employee(ann; bob; cyd; dan).
years(ann, 12). years(bob, 0). years(cyd, 1). years(dan, 3).
intern(bob; cyd).
carer(bob).
