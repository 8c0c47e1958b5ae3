# Tripathi and Modiano, table II, setting D2: lossy links.
policy: whittle
sources:
  - {id: s1, cost: x^2, p: 0.66}
  - {id: s2, cost: 3^x, p: 0.8}
  - {id: s3, cost: x^4, p: 0.75}
