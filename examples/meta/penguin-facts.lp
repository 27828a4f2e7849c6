rule(1). head(1,penguin).
rule(2). head(2,bird).   pos(2,penguin).
rule(3). head(3,flies).  pos(3,bird).    neg(3,-flies). named(3,birds).
rule(4). head(4,-flies). pos(4,penguin). neg(4,flies).  named(4,penguins).
prefer(penguins,birds).
