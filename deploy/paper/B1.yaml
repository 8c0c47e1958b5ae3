# Tripathi and Modiano, table I, setting B1: reliable links.
policy: whittle
sources:
  - {id: s1, cost: x^2, p: 1}
  - {id: s2, cost: 3^x, p: 1}
