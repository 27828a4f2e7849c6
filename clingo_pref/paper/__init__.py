"""The definitions of Konczak, Schaub and Linke, "Graphs and colorings for answer set programming with
preferences", as plain functions on normal programs. They are written to be read, and are slow.

| module           | the paper                     | holds                                               |
| ---------------- | ----------------------------- | --------------------------------------------------- |
| program          | section 2                     | rules, generating rules                             |
| dependency_graph | Definition 2                  | 0-, 1- and 2-edges                                  |
| coloring         | Definition 3                  | supported, unsupported, blocked, unblocked, maximal |
| support_graph    | Definition 4, Theorem 1       | support graphs, admissible colorings                |
| height_function  | Definitions 5-7, Theorems 2-3 | height functions, order preservation                |
| operators        | Definitions 8-11, Theorem 7   | P, U, D, coloring sequences                         |
| examples         | programs (1), (6) and (7)     | what the examples in the docstrings run on          |

"The thesis" is Konczak's. Where it differs from the paper we follow it, and say so. The package `engine`
decides order preservation in linear size, and the tests hold it against these functions.
"""
