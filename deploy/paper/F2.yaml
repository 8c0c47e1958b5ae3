# Tripathi and Modiano, table II, setting F2: lossy links.
policy: whittle
sources:
  - {id: s1, cost: x^3, p: 0.8}
  - {id: s2, cost: e^x, p: 0.85}
  - {id: s3, cost: 15x, p: 0.75}
  - {id: s4, cost: x^2, p: 0.66}
