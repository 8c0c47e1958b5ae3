# Tripathi and Modiano, table I, setting B2: lossy links.
policy: whittle
sources:
  - {id: s1, cost: x^2, p: 0.65}
  - {id: s2, cost: 3^x, p: 0.8}
