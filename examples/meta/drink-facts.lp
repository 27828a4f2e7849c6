rule(1). head(1,tea).    neg(1,coffee). named(1,habit).
rule(2). head(2,coffee). neg(2,tea).    named(2,tired).
prefer(tired,habit).
