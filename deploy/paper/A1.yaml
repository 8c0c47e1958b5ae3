# Tripathi and Modiano, table I, setting A1: reliable links.
policy: whittle
sources:
  - {id: s1, cost: 13x, p: 1}
  - {id: s2, cost: x^2, p: 1}
