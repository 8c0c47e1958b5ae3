# Tripathi and Modiano, table I, setting C1: reliable links.
policy: whittle
sources:
  - {id: s1, cost: x^3/2, p: 1}
  - {id: s2, cost: 10 log(x), p: 1}
