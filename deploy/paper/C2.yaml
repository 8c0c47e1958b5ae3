# Tripathi and Modiano, table I, setting C2: lossy links.
policy: whittle
sources:
  - {id: s1, cost: x^3/2, p: 0.55}
  - {id: s2, cost: 10 log(x), p: 0.75}
