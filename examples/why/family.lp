age(ann,12).
age(ben,21). studies(ben). income(ben,9500).
age(eve,26). studies(eve).
