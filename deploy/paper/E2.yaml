# Tripathi and Modiano, table II, setting E2: lossy links.
policy: whittle
sources:
  - {id: s1, cost: x^3, p: 0.7}
  - {id: s2, cost: 2^x, p: 0.9}
  - {id: s3, cost: 15x, p: 0.67}
  - {id: s4, cost: x^2, p: 0.8}
