# Taking turns costs these two 12 a slot. Polling them at random has no finite mean cost:
#   deploy/freshet simulate deploy/paper/divergent.yaml --slots 10000 --policy whittle,random
policy: whittle
sources:
  - {id: s1, cost: 3^x, p: 1}
  - {id: s2, cost: 3^x, p: 1}
