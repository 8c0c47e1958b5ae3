# Tripathi and Modiano, table II, setting E1: reliable links.
policy: whittle
sources:
  - {id: s1, cost: x^3, p: 1}
  - {id: s2, cost: 2^x, p: 1}
  - {id: s3, cost: 15x, p: 1}
  - {id: s4, cost: x^2, p: 1}
