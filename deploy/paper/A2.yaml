# Tripathi and Modiano, table I, setting A2: lossy links.
policy: whittle
sources:
  - {id: s1, cost: 13x, p: 0.9}
  - {id: s2, cost: x^2, p: 0.5}
